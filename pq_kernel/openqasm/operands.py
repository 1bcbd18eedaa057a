"""Names and indices as places, and reading and writing those."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from pq_kernel.diagnostics.wording import suggestion
from pq_kernel.openqasm import qasm_errors as errors
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.classical_operators import bits_of
from pq_kernel.openqasm.classical_values import (
    ARRAY,
    BOOL,
    FLOAT,
    MACHINE_WIDTH,
    ClassicalType,
    ClassicalValue,
    Digits,
    Whole,
    as_integer,
    cast,
    from_digits,
    whole_number,
)
from pq_kernel.openqasm.generated_text import Code, call, code, infix, natural, vector
from pq_kernel.openqasm.places import (
    ClassicalVariable,
    DeclaredArray,
    DigitOf,
    Picked,
    Place,
    QubitVariable,
    Temporary,
    is_quantum,
    picked,
)
from pq_kernel.openqasm.translation_state import Named, TranslationState

_CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e, "ℇ": math.e}
_WIDEST_NUMBER = 1_000


class Operands(TranslationState):
    def evaluate(self, expression: q.QasmExpression) -> ClassicalValue:
        raise NotImplementedError

    def whole(self, expression: q.QasmExpression) -> Whole:
        value = self.evaluate(expression)
        if value.type.kind in ("float", "angle", "array"):
            raise errors.QasmMismatch(expression.span, "a whole number", str(value.type)).error()
        return whole_number(as_integer(value))

    def constant(self, expression: q.QasmExpression, what: str, least: float = -math.inf) -> int:
        number = self.whole(expression)
        if isinstance(number, Code):
            raise errors.QasmNeedsConstant(expression.span, what).error()
        if number < least:
            raise errors.QasmMismatch(expression.span, f"a number from {least} up", str(number)).error()
        return number

    def scalar_type(self, written: q.WrittenType) -> ClassicalType:
        kind: Any = written.kind
        if kind == "qubit":
            raise errors.QasmMismatch(None, "a classical type", "`qubit`").error()
        if kind in ("float", "bool") or (kind == "bit" and not written.size):
            return FLOAT if kind == "float" else BOOL
        width = self.constant(written.size, "a size", kind != "bit") if written.size else None
        if kind != "bit" and width and width > _WIDEST_NUMBER:
            raise errors.QasmMismatch(None, f"a width of at most {_WIDEST_NUMBER:,}", f"{width:,} bits wide").error()
        self.spend(width or 0 if kind == "bit" else 0)
        return ClassicalType("bits" if kind == "bit" else kind, width)

    def allocate(self, written: q.WrittenType, name: str) -> Place:
        """New variables. The classical ones hold 0."""
        if written.rank:
            raise errors.QasmNeedsConstant(None, "the size of an array").error()
        stem = name + "_" * name[-1].isdigit()
        if written.dimensions:
            inner = q.WrittenType(written.kind, written.size, written.dimensions[1:])
            self.spend(size := self.constant(written.dimensions[0], "a size", 0))
            return DeclaredArray("array", [self.allocate(inner, f"{stem}{index}") for index in range(size)])
        if written.kind in ("qubit", "bit") and written.size:
            self.spend(size := self.constant(written.size, "a size", 0))
            if written.kind == "bit":
                return DeclaredArray("bit", [self.variable(f"{stem}{index}") for index in range(size)])
            return DeclaredArray(
                "qubit", [self.new_qubit(f"{stem}{index}", f"{name}[{index}]") for index in range(size)]
            )
        return self.new_qubit(name, name) if written.kind == "qubit" else self.variable(name, self.scalar_type(written))

    def new_qubit(self, name: str, written: str) -> QubitVariable:
        return QubitVariable(self.names.fresh(name), written, self.next_birth())

    def named(self, name: q.Identifier) -> Named:
        for scope in reversed(self.body.scopes):
            if found := scope.get(name.name):
                return found
        found = self.globals.get(name.name)
        if found and (found.role == "const" or (name.name[0] == "$" and self.body.kind == "subroutine")):
            if found.role != "const" and not self.body.is_inlined:
                raise errors.QasmNeedsConstant(name.span, "a subroutine's use of a physical qubit").error()
            return found
        if name.name in _CONSTANTS and not found:
            return Named(Temporary(ClassicalValue(FLOAT, _CONSTANTS[name.name])), name.span, "const")
        hint = suggestion(name.name, [known for scope in self.body.scopes for known in scope])
        if found:
            hint = f"A {self.body.kind} sees only its parameters and the constants. Pass `{name.name}` in."
        raise errors.QasmUndefined(name.span, "register or variable", hint).error()

    def place(self, expression: q.QasmExpression) -> Place:
        if isinstance(expression, q.Identifier):
            return self.named(expression).place
        if isinstance(expression, q.Indexed):
            return self.select(self.place(expression.base), expression.indices)
        if isinstance(expression, q.Operation) and expression.operator == "++":
            one, other = self.place(expression.operands[0]), self.place(expression.operands[1])
            if is_quantum(one) != is_quantum(other):
                raise errors.QasmMismatch(expression.span, "one kind of register", "qubits joined to bits").error()
            kind = "qubit" if is_quantum(one) else one.kind if isinstance(one, DeclaredArray) else "bit"
            return DeclaredArray(kind, [*self.elements(one), *self.elements(other)])
        return Temporary(self.evaluate(expression))

    def target(self, expression: q.QasmExpression) -> Place:
        """A place that may be written."""
        root = expression
        while isinstance(root, q.Indexed):
            root = root.base
        if isinstance(root, q.Identifier) and (role := self.named(root).role) in ("const", "readonly"):
            raise errors.QasmMismatch(root.span, "a variable that can be set", f"`{role}`").error()
        return self.place(expression)

    def elements(self, place: Place) -> list[Place]:
        if isinstance(place, DeclaredArray):
            return place.items
        if is_quantum(place) or (value := self.read(place)).type == BOOL:
            return [place]
        if value.type == ARRAY:
            return [Temporary(item) for item in value.content]
        if value.type.is_real:
            raise errors.QasmMismatch(None, "a register or an array", str(value.type)).error()
        return [DigitOf(place, position) for position in range(value.type.width or MACHINE_WIDTH)]

    def select(self, place: Place, indices: Sequence[q.QasmExpression]) -> Place:
        if not indices:
            return place
        index, rest, items = indices[0], indices[1:], self.elements(place)
        if not isinstance(place, DeclaredArray) and is_quantum(place):
            raise errors.QasmMismatch(index.span, "an index of a register", "an index of a single qubit").error()
        if isinstance(index, q.IndexRange):
            chosen = [items[position] for position in self.positions(index, len(items))]
        elif isinstance(index, q.Braces):
            chosen = [self.element(items, each) for each in index.items]
        else:
            return self.select(self.element(items, index), rest)
        return DeclaredArray(
            place.kind if isinstance(place, DeclaredArray) else "bit", [self.select(item, rest) for item in chosen]
        )

    def element(self, items: list[Place], index: q.QasmExpression) -> Place:
        number = self.whole(index)
        if isinstance(number, int) or not items:
            return items[_position(number if isinstance(number, int) else 0, len(items), index)]
        self.bind(name := self.names.fresh("index"), call("placeAmong", natural(len(items)), number).text)
        return picked(Code(name), items)

    def positions(self, indices: q.IndexRange, size: int) -> range:
        step = self.step(indices)
        if isinstance(step, Code):
            raise errors.QasmNeedsConstant(indices.span, "the step of a slice").error()
        ends = [0, size - 1] if step > 0 else [size - 1, 0]
        for side, end in enumerate((indices.start, indices.stop)):
            if end:
                number = self.constant(end, "the end of a slice")
                ends[side] = number + size if number < 0 else number
        chosen = range(ends[0], ends[1] + (1 if step > 0 else -1), step)
        if not chosen:
            raise errors.QasmMismatch(indices.span, "at least one index", "an empty range").error()
        for position in (chosen[0], chosen[-1]):
            _position(position - size if position < 0 else position, size, indices)
        return chosen

    def step(self, indices: q.IndexRange) -> Whole:
        if (step := self.whole(indices.step) if indices.step else 1) == 0:
            raise errors.QasmNoValue(indices.span, "its step is 0").error()
        return step

    def read(self, place: Place) -> ClassicalValue:
        if isinstance(place, ClassicalVariable):
            return ClassicalValue(place.type, place.content)
        if isinstance(place, Temporary):
            value: ClassicalValue = place.value
            return value
        if isinstance(place, DigitOf):
            return ClassicalValue(BOOL, bits_of(self.read(place.number))[place.position])
        if isinstance(place, QubitVariable) or is_quantum(place):
            raise errors.QasmMismatch(None, "a classical value", "quantum").error()
        items = [self.read(item) for item in place.items]
        if isinstance(place, Picked):
            texts = [code(whole_number(each) if isinstance(each, Digits) else each).text for _, each in items]
            return ClassicalValue(items[0].type, call("at", place.index, Code(vector(texts))))
        if place.kind == "array":
            return ClassicalValue(ARRAY, tuple(items))
        return ClassicalValue(ClassicalType("bits", len(items)), from_digits([item.content for item in items]))

    def write(self, place: Place, value: ClassicalValue) -> None:
        parts = self.parts(place, value)
        variables = [variable for variable, _ in parts if isinstance(variable, ClassicalVariable)]
        if len(variables) == len(parts):
            self.store(variables, [part.content for _, part in parts])
            return
        kept = [
            self.variable("value", part.type) for _, part in parts
        ]  # an earlier write may change what a later reads
        self.store(kept, [part.content for _, part in parts])
        for (single, _), variable in zip(parts, kept, strict=True):
            if isinstance(single, Picked):
                for position, item in enumerate(single.items):
                    is_chosen = infix(single.index, "==", natural(position))
                    self.branch(is_chosen, partial(self.write, item, self.read(variable)))
            elif isinstance(single, DigitOf):
                number = self.read(single.number)
                bits = bits_of(number)
                bits[single.position] = variable.content
                self.write(single.number, ClassicalValue(number.type, from_digits(bits, number.type.kind == "int")))
            elif isinstance(single, ClassicalVariable):
                self.write(single, self.read(variable))
            else:
                raise errors.QasmMismatch(None, "a variable that can be set", "a value").error()

    def parts(self, place: Place, value: ClassicalValue) -> list[tuple[Place, ClassicalValue]]:
        """The single places within a place, each with its share of the value."""
        if not isinstance(place, DeclaredArray) or place.kind == "qubit":
            return [(place, cast(value, self.read(place).type))]
        if place.kind == "bit":
            bits = bits_of(cast(value, ClassicalType("bits", len(place.items)))) if place.items else []
            return [(item, ClassicalValue(BOOL, bit)) for item, bit in zip(place.items, bits, strict=True)]
        if value.type != ARRAY:
            raise errors.QasmMismatch(None, "an `array`", str(value.type)).error()
        if len(value.content) != len(place.items):
            raise errors.QasmSizesDiffer(None, len(place.items), len(value.content)).error()
        return [part for item, each in zip(place.items, value.content, strict=True) for part in self.parts(item, each)]


def _position(index: int, size: int, written: q.QasmExpression) -> int:
    if not -size <= index < size:
        raise errors.QasmIndexOutOfRange(written.span, index, size).error()
    return index % size
