"""How places pass into and out of a translated function.

A register is a `Vec`, a `uint` is a `Nat`, and any other number is a `Real`, since a `Nat` has no sign.
"""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.openqasm.classical_values import BOOL, FLOAT, INT, ClassicalValue, as_real
from pq_kernel.openqasm.control_flow import ControlFlow
from pq_kernel.openqasm.generated_text import ATOM, Code, call, code, natural, vector
from pq_kernel.openqasm.places import ClassicalVariable, DeclaredArray, Place, QubitVariable


class Interface(NamedTuple):
    type: str
    text: str  # a pattern, or an expression that needs no brackets


def _as_vector(place: DeclaredArray, parts: list[Interface]) -> Interface:
    inner = parts[0].type if parts else "Qubit" if place.kind == "qubit" else "Bool"
    return Interface(f"Vec {f'({inner})' if ' ' in inner else inner} {len(parts)}", vector(text for _, text in parts))


def _outer_type(variable: ClassicalVariable) -> str:
    return "Bool" if variable.type == BOOL else "Nat" if variable.type.kind == "uint" else "Real"


class FunctionInterfaces(ControlFlow):
    def incoming(self, place: Place) -> Interface:
        """The pattern that binds a place. `received` must follow where it has been bound."""
        if isinstance(place, DeclaredArray):
            return _as_vector(place, [self.incoming(item) for item in place.items])
        assert isinstance(place, QubitVariable | ClassicalVariable)
        return Interface("Qubit" if isinstance(place, QubitVariable) else _outer_type(place), place.name)

    def received(self, place: Place) -> None:
        if isinstance(place, DeclaredArray):
            for item in place.items:
                self.received(item)
        elif isinstance(place, ClassicalVariable):
            given = {
                "Bool": ClassicalValue(BOOL, Code(place.name)),
                "Nat": ClassicalValue(INT, call("Plus", Code(place.name))),
                "Real": ClassicalValue(FLOAT, Code(place.name)),
            }
            self.write(place, given[_outer_type(place)])

    def outgoing(self, place: Place) -> Interface:
        if isinstance(place, DeclaredArray):
            return _as_vector(place, [self.outgoing(item) for item in place.items])
        if isinstance(place, QubitVariable):
            return Interface("Qubit", self.use(place))
        assert isinstance(place, ClassicalVariable)
        type_, content = _outer_type(place), place.content
        if type_ == "Nat":
            content = call("integerSize", content) if isinstance(content, Code) else natural(content)
        return Interface(type_, code(as_real(self.read(place)) if type_ == "Real" else content).within(ATOM))
