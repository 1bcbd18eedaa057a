"""Noise for the density simulator: from text such as `depolarize:0.01,readout:0.02`, or from Cirq."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.noise_errors import (
    BadNoiseProbability,
    NoiseModelFailed,
    NoiseNotTracePreserving,
    UnknownNoise,
    UnsupportedNoiseOperation,
    ValueIsNotNoise,
)
from pq_kernel.host.loader import load, load_cirq

if TYPE_CHECKING:
    import cirq

# What follows each gate on each of its qubits, by Cirq's name for the channel. `readout` flips a measured bit.
_AFTER_GATES = {"depolarize": "depolarize", "damp": "amplitude_damp", "dephase": "phase_flip", "bitflip": "bit_flip"}
# Each kind goes by several names, here without their hyphens and underscores.
_SPELLINGS = {
    "depolarize": r"depol(ari[sz](e|ing|ation))?",
    "damp": r"(amplitude)?damp(ing)?",
    "dephase": r"dephas(e|ing)|phaseflip",
    "bitflip": r"bitflip",
    "readout": r"readout(error)?|measure(ment)?",
}
_SEPARATOR = re.compile(r"\s*,\s*|\s*\+\s*(?=[a-z])|\s+")  # the + of 1e+0 is none
_TOLERANCE = 1e-6  # admits matrices in single precision

PlacedChannel = tuple["cirq.Gate", tuple[int, ...]]  # a gate or a channel, and the places of its qubits


class Noise:
    """`model` gives the operations that really happen when one is asked for, with that one among them."""

    def __init__(self, model: Callable[[cirq.Operation], Iterable[cirq.Operation]]) -> None:
        self._model = model
        self._known: dict[PlacedChannel, list[PlacedChannel]] = {}

    def around(self, gate: cirq.Gate, places: tuple[int, ...]) -> list[PlacedChannel]:
        """The gate with its noise."""
        if (gate, places) not in self._known:
            cirq = load_cirq()
            operations = self._model(gate.on(*[cirq.LineQubit(place) for place in places]))
            channels = [_placed(operation, places) for operation in operations]
            for added, _ in channels:
                if added is not gate:
                    _check_channel(added)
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
        return Noise(partial(_with_rates, rates)) if rates else None
    cirq = load_cirq()
    if isinstance(noise, cirq.NoiseModel):
        return None if noise is cirq.NO_NOISE else Noise(partial(_with_model, noise))
    if isinstance(noise, cirq.Gate) and cirq.has_kraus(noise) and not cirq.is_measurement(noise):
        _check_channel(noise)
        return Noise(partial(_with_channel, noise))
    raise ValueIsNotNoise(type(noise).__name__).error()


def _rates(text: str) -> list[tuple[str, float]]:
    if text.strip() in ("", "none", "off"):
        return []
    rates = map(_kind_and_rate, _SEPARATOR.split(text.strip()))
    return [(kind, rate) for kind, rate in rates if rate]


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


def _with_rates(rates: list[tuple[str, float]], operation: cirq.Operation) -> list[cirq.Operation]:
    cirq = load_cirq()
    if cirq.is_measurement(operation):
        return [*(cirq.bit_flip(rate).on(*operation.qubits) for kind, rate in rates if kind == "readout"), operation]
    channels = [getattr(cirq, _AFTER_GATES[kind])(rate) for kind, rate in rates if kind in _AFTER_GATES]
    return [operation, *(channel.on(qubit) for channel in channels for qubit in operation.qubits)]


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
