"""The quantum state at a leaf, pure or mixed, for each value of the classical part of its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from pq_kernel.backends.engine.outcome_reader import OutcomeReader
from pq_kernel.backends.engine.simulation_errors import MixedStateTooWide
from pq_kernel.backends.engine.walker import Arrival
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.result_types import Amplitudes, State
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.outcomes.outcome_keys import Outcome, in_order, roughly_in_order
from pq_kernel.circuit.trees import Leaf
from pq_kernel.circuit.wires import Bit, Wire

_IMPURITY = 1e-12  # a state with less weight than this beside its main ket is pure
_WIDEST_DENSITY = 11


class ResultText(Outcome):
    """A result's text, with its qubits' names in their places. Two values that only print alike are not equal."""

    def __init__(self, read: Outcome) -> None:
        self.template, self.filling = read.template, read.filling

    def __eq__(self, other: object) -> bool:
        return str.__eq__(self, other) is True and (
            not isinstance(other, ResultText) or self.template.outline == other.template.outline
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


@dataclass
class Mixture:
    """The density matrix is F F†, for the factor F. It is not normalised: its trace is the probability."""

    value: str
    qubits: tuple[str, ...]
    bits: Mapping[str, int]
    parts: list[Amplitudes]
    is_only_wires: bool

    def add(self, part: Amplitudes) -> None:
        self.parts.append(part)
        if len(self.parts) > 2 * len(part):
            self.parts = [narrowed(self.factor)]

    @property
    def factor(self) -> Amplitudes:
        return np.hstack(self.parts)

    @property
    def probability(self) -> float:
        return sum(float(np.vdot(part, part).real) for part in self.parts)

    def state(self, lifted: Mapping[str, bool]) -> State:
        probability = self.probability
        factor = self.factor / probability**0.5
        ket = _ket(factor)
        if ket is None and len(self.qubits) > _WIDEST_DENSITY:
            raise MixedStateTooWide(len(self.qubits), _WIDEST_DENSITY).error()
        density = factor @ factor.conj().T if ket is None else None
        value = str(self.value)
        return State(self.qubits, ket, density, min(probability, 1.0), lifted, self.bits, value, self.is_only_wires)


def narrowed(factor: Amplitudes) -> Amplitudes:
    """A factor of the same density matrix, with no more columns than rows."""
    if factor.shape[1] <= len(factor):
        return factor
    return np.asarray(np.linalg.qr(factor.conj().T, mode="r"), dtype=np.complex128).conj().T


def _ket(factor: Amplitudes) -> Amplitudes | None:
    if factor.shape[1] == 1:
        return factor[:, 0]
    heaviest = factor[:, np.linalg.norm(factor, axis=0).argmax()]
    ket: Amplitudes = heaviest / np.linalg.norm(heaviest)
    if 1 - np.linalg.norm(ket.conj() @ factor) ** 2 > _IMPURITY:
        return None
    # Part of a larger state has no phase of its own, so its first amplitude is made positive.
    first = ket[(abs(ket) > 1e-9).argmax()]
    return np.asarray(ket * (abs(first) / first), dtype=np.complex128)


def wires_among(pieces: Iterable[str | Wire | Condition]) -> list[Wire]:
    return [piece for piece in pieces if not isinstance(piece, str | Condition)]


def result_wires(leaf: Leaf) -> list[Wire]:
    return list(dict.fromkeys(wires_among(leaf.result)))


def name_wires(wires: Sequence[Wire], known: Mapping[int, str]) -> dict[int, str]:
    """A different name for each wire: its own where it has one, and otherwise q0, q1, … or b0, b1, … by position."""
    names: dict[int, str] = {}
    reserved, used = {known[wire] for wire in wires if wire in known}, set()
    for position, wire in enumerate(wires):
        name = known.get(wire)
        if name is None or name in used:
            stem = f"{name}_" if name else "b" if type(wire) is Bit else "q"
            name = next(f"{stem}{n}" for n in count(2 if name else position) if f"{stem}{n}" not in reserved)
        names[wire] = name
        used.add(name)
        reserved.add(name)
    return names


def gather(arrival: Arrival, names: Mapping[int, str], into: dict[str, Mixture], leading: Sequence[int] = ()) -> None:
    """Add the members at a leaf to the mixtures, by their `ResultText`. The `leading` qubits go before the result's."""
    leaf, allocation = arrival.segment.end, arrival.allocation
    assert isinstance(leaf, Leaf)
    wires = result_wires(leaf)
    qubits: dict[int, str] = {wire: names[wire] for wire in wires if wire in allocation.places}
    reader = OutcomeReader(leaf, allocation.masks, qubits)
    for register, records in arrival.ensemble.members:
        factor = register.factor([allocation.places[wire] for wire in (*leading, *qubits)])
        for record, weight in records.items():
            value = ResultText(reader.outcome(record))
            if value not in into:
                bits = {names[wire]: int(bool(record & allocation.masks[wire])) for wire in wires if wire not in qubits}
                into[value] = Mixture(value, tuple(qubits.values()), bits, [], value.template.is_only_wires)
            into[value].add(factor * weight**0.5)


def likeliest(mixtures: Mapping[str, Mixture], most: int) -> list[Mixture]:
    """The most probable few, in the order of their values."""
    ranked = sorted(
        mixtures.values(), key=lambda mixture: (-round(mixture.probability, 12), roughly_in_order(mixture.value))
    )
    return sorted(ranked[:most], key=lambda mixture: in_order(mixture.value))
