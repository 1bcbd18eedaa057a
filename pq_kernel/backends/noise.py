"""What noise a run has, and where: from text such as `depolarize:0.01,readout:0.02`, or from Cirq."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.backends.noise_errors import (
    BadNoiseProbability,
    NoiseModelFailed,
    NoiseNotTracePreserving,
    UnknownNoise,
    UnsupportedNoiseOperation,
    ValueIsNotNoise,
)
from pq_kernel.circuit.gates.gate_table import QUBIT, Gate, GateSpec
from pq_kernel.host.loader import load, load_cirq

if TYPE_CHECKING:
    import cirq

# What follows each gate on each of its qubits, by Cirq's name for the channel. `readout` flips a measured bit.
_AFTER_GATES = {"depolarize": "depolarize", "damp": "amplitude_damp", "dephase": "phase_flip", "bitflip": "bit_flip"}
# The probability at which each leaves nothing of what it acts on.
_FULL = {"depolarize": 0.75, "damp": 1.0, "dephase": 0.5, "bitflip": 0.5}
# Each kind goes by several names, here without their hyphens and underscores.
_SPELLINGS = {
    "depolarize": r"depol(ari[sz](e|ing|ation))?",
    "damp": r"(amplitude)?damp(ing)?",
    "dephase": r"dephas(e|ing)|phaseflip",
    "bitflip": r"bitflip",
    "readout": r"readout(error)?|measure(ment)?",
}
_SPELLINGS |= {f"idle-{kind}": f"idl(e|ing)({_SPELLINGS[kind]})" for kind in _AFTER_GATES}
_SPELLINGS["idle-depolarize"] += "?"
_SEPARATOR = re.compile(r"\s*,\s*|\s*\+\s*(?=[a-z])|\s+")  # the + of 1e+0 is none
_TOLERANCE = 1e-6  # admits matrices in single precision

PlacedChannel = tuple["cirq.Gate", tuple[int, ...]]  # a gate or a channel, and the places of its qubits
KindAndRate = tuple[str, float]

# A qubit is idle for that many steps. See `engine.idling`.
WAIT = GateSpec("Wait", QUBIT, parameters=("Nat",), undone_by="itself", matrix=lambda steps: ((1, 0), (0, 1)))


class Rates(NamedTuple):
    """Kinds of channel with their probabilities, in the order in which they act."""

    after_gates: list[KindAndRate]
    readout: list[KindAndRate]
    idle: list[KindAndRate]

    def after(self, gate: Gate | None) -> list[KindAndRate]:
        """What follows the gate on each of its qubits. Each idle channel is repeated for every step of a wait."""
        if gate is None or gate.spec is not WAIT:
            return self.after_gates
        (steps,) = gate.parameters
        return [(kind, _FULL[kind] * (1 - (1 - rate / _FULL[kind]) ** steps)) for kind, rate in self.idle]


class Noise:
    """`model` gives the operations that really happen when one is asked for, with that one among them.

    Noise that was written as text also has its `rates`, which say the same without Cirq.
    """

    def __init__(self, model: Callable[[cirq.Operation], Iterable[cirq.Operation]], rates: Rates | None = None) -> None:
        self._model = model
        self._checked: dict[int, cirq.Gate] = {}
        self.rates = rates
        self.idles = bool(rates and rates.idle)  # whether a segment's waits are still to be put in
        self._known: dict[PlacedChannel, list[PlacedChannel]] = {}

    def already_timed(self) -> Noise:
        """The same noise, for a circuit that has its waits."""
        timed = Noise(self._model, self.rates)
        timed.idles = False
        return timed

    def around(self, gate: cirq.Gate, places: tuple[int, ...]) -> list[PlacedChannel]:
        """The gate with its noise."""
        if (gate, places) not in self._known:
            cirq = load_cirq()
            operations = self._model(gate.on(*[cirq.LineQubit(place) for place in places]))
            channels = [_placed(operation, places) for operation in operations]
            for added, _ in channels:
                if added is not gate and id(added) not in self._checked:
                    _check_channel(added)
                    self._checked[id(added)] = added
            self._known[gate, places] = channels
        return self._known[gate, places]

    def before_measuring(self, place: int) -> list[PlacedChannel]:
        measurement = load_cirq().MeasurementGate(1, key="m")
        channels = self.around(measurement, (place,))
        return channels[
            : next((i for i, (gate, _) in enumerate(channels) if isinstance(gate, type(measurement))), None)
        ]


def _placed(operation: cirq.Operation, places: Sequence[int]) -> PlacedChannel:
    cirq = load_cirq()
    own = {cirq.LineQubit(place): place for place in places}
    if operation.gate is None or not cirq.has_kraus(operation) or not own.keys() >= set(operation.qubits):
        raise UnsupportedNoiseOperation(str(operation)).error()
    return operation.gate, tuple(own[qubit] for qubit in operation.qubits)


def _check_channel(channel: cirq.Gate) -> None:
    """Cirq takes NaN for a probability, and any matrices for Kraus operators."""
    numpy = load("numpy")
    with numpy.errstate(all="ignore"), suppress(ArithmeticError, ValueError):
        total: Any = sum(operator.conj().T @ operator for operator in load_cirq().kraus(channel))
        if numpy.abs(total - numpy.eye(len(total))).max() <= _TOLERANCE:
            return
    raise NoiseNotTracePreserving(type(channel).__name__).error()


def parse_noise(noise: object) -> Noise | None:
    """Noise from text, a depolarising probability, or a Cirq noise model or channel. None if there is none."""
    if noise is None or isinstance(noise, Noise):
        return noise
    if isinstance(noise, str | Real):
        rates = _rates(str(noise))
        return Noise(partial(_with_rates, rates), rates) if any(rates) else None
    cirq = load_cirq()
    if isinstance(noise, cirq.NoiseModel):
        return None if noise is cirq.NO_NOISE else Noise(partial(_with_model, noise))
    if isinstance(noise, cirq.Gate) and cirq.has_kraus(noise) and not cirq.is_measurement(noise):
        _check_channel(noise)
        return Noise(partial(_with_channel, noise))
    raise ValueIsNotNoise(type(noise).__name__).error()


def _rates(text: str) -> Rates:
    rates = Rates([], [], [])
    if text.strip() not in ("", "none", "off"):
        for kind, rate in map(_kind_and_rate, _SEPARATOR.split(text.strip())):
            if rate and kind == "readout":
                rates.readout.append(("bitflip", rate))
            elif rate:
                (rates.after_gates if kind in _AFTER_GATES else rates.idle).append((kind.removeprefix("idle-"), rate))
    return rates


def _kind_and_rate(part: str) -> tuple[str, float]:
    """From `damp:0.1`, `damp=0.1`, `damp(0.1)` or `damp:10%`. A bare number depolarises."""
    name, written = "depolarize", part
    if part[:1].isalpha():
        name, _, written = re.sub("[=(]", ":", part.removesuffix(")")).partition(":")
    bare = re.sub("[-_]", "", name.lower())
    kind = next((kind for kind, spelling in _SPELLINGS.items() if re.fullmatch(spelling, bare)), None)
    if kind is None:
        raise UnknownNoise(name).error()
    with suppress(ValueError):
        rate = float(written[:-1]) / 100 if written.endswith("%") else float(written)
        if 0 <= rate <= 1:
            return kind, rate
    raise BadNoiseProbability(part).error()


@lru_cache(maxsize=1024)
def cirq_channel(kind: str, rate: float) -> cirq.Gate:
    channel: cirq.Gate = getattr(load_cirq(), _AFTER_GATES[kind])(rate)
    return channel


def _with_rates(rates: Rates, operation: cirq.Operation) -> list[cirq.Operation]:
    is_measurement = load_cirq().is_measurement(operation)
    kinds = rates.readout if is_measurement else rates.after_gates
    channels = [cirq_channel(*kind).on(qubit) for kind in kinds for qubit in operation.qubits]
    return [*channels, operation] if is_measurement else [operation, *channels]


def _with_channel(channel: cirq.Gate, operation: cirq.Operation) -> list[cirq.Operation]:
    """A channel on one qubit follows every gate on each qubit. A wider one follows the gates of its own width."""
    if channel.num_qubits() == 1:
        return [operation, *channel.on_each(operation.qubits)]
    return [operation, channel.on(*operation.qubits)] if channel.num_qubits() == len(operation.qubits) else [operation]


def _with_model(model: Any, operation: cirq.Operation) -> list[cirq.Operation]:
    cirq = load_cirq()
    try:
        return list(cirq.flatten_to_ops(model.noisy_moments([cirq.Moment(operation)], sorted(operation.qubits))))
    except Exception as failure:  # the model is the user's own code
        raise NoiseModelFailed(str(operation), failure).error() from failure
