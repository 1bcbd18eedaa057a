"""What an OpenQASM name refers to. Each qubit, each bit and each number is one variable of the translation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pq_kernel.openqasm.classical_values import ClassicalType
from pq_kernel.openqasm.generated_text import Code, LetBinding


@dataclass(eq=False, slots=True)
class QubitVariable:
    name: str
    written: str
    born: int
    is_untouched: bool = False  # and so still |0⟩
    measured_by: LetBinding | None = None  # which uses the qubit up, unless it turns out to be needed again


@dataclass(eq=False, slots=True)
class ClassicalVariable:
    """While `content` is a constant, nothing is written. Otherwise it is the variable's own name."""

    name: str
    type: ClassicalType
    born: int
    content: Any


@dataclass(slots=True)
class DeclaredArray:
    """A register of qubits or of bits, or an array."""

    kind: str  # "qubit", "bit" or "array"
    items: list[Place]


@dataclass(slots=True)
class DigitOf:
    number: Place
    position: int


@dataclass(slots=True)
class Picked:
    """The element at an index that is known only when the program runs."""

    index: Code
    items: list[Place]


@dataclass(slots=True)
class Temporary:
    """A value that is indexed, but is no variable."""

    value: Any


Place = QubitVariable | ClassicalVariable | DeclaredArray | DigitOf | Picked | Temporary


def is_quantum(place: Place) -> bool:
    if isinstance(place, Picked):
        return is_quantum(place.items[0])
    return place.kind == "qubit" if isinstance(place, DeclaredArray) else isinstance(place, QubitVariable)


def qubits_in(place: Place) -> list[QubitVariable]:
    """All that it may refer to."""
    if isinstance(place, DeclaredArray | Picked):
        return [qubit for item in place.items for qubit in qubits_in(item)]
    return [place] if isinstance(place, QubitVariable) else []


def picked(index: Code, items: list[Place]) -> Place:
    """A choice among rows is a row of choices, so that only single things are ever picked."""
    rows = [item for item in items if isinstance(item, DeclaredArray)]
    if not rows:
        return Picked(index, items)
    return DeclaredArray(
        rows[0].kind, [picked(index, list(column)) for column in zip(*[row.items for row in rows], strict=True)]
    )
