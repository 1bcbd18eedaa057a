"""Run-time values.

A Nat is an `int`, a Real a `float`, a Bool a `bool` and Unit `()`. A pair is a 2-tuple, and other data is
`(constructor, *fields)`. Functions take one argument and `!` values none. Values may be nested a million deep, so
nothing here recurses, and nothing compares or hashes a tuple.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from types import FunctionType
from typing import Any, Literal

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.core import Constructor, DataType, builtins
from pq_kernel.host.generated_code import positional_defaults

Value = Any


class SymbolicReal(float):
    """A Real that depends on lifted bits; its counterpart for a Bool is a `Condition`.

    As a float it is NaN, so the overflow check after inline arithmetic catches it at no further cost.
    """

    __slots__ = ("condition", "otherwise", "size", "then")
    condition: Condition
    then: float
    otherwise: float
    size: int

    def __new__(cls, condition: Condition, then: float, otherwise: float) -> SymbolicReal:
        symbolic = super().__new__(cls, math.nan)
        symbolic.condition, symbolic.then, symbolic.otherwise = condition, then, otherwise
        symbolic.size = getattr(then, "size", 1) + getattr(otherwise, "size", 1)
        return symbolic


class WireType:
    """A type that `box` can make wires for. `data` is None for a tensor."""

    __slots__ = ("arguments", "data")

    def __init__(self, data: DataType | None, arguments: tuple[Value, ...] = ()) -> None:
        self.data = data
        self.arguments = arguments


class OtherType:
    """Any other type or type constructor. Nothing at run time looks inside one."""

    def __call__(self, argument: Value = None) -> OtherType:
        return self


OTHER_TYPE = OtherType()


def representation(data: DataType) -> Literal["nat", "bool", "unit", "tuple"]:
    """A file that declares its own Nat or Bool gets the same values as the built-in ones."""
    if data is builtins.UNIT:
        return "unit"
    arities = {constructor.name: constructor.arity for constructor in data.constructors}
    if data.parameters or data.indices:
        return "tuple"
    if arities == {"False": 0, "True": 0}:
        return "bool"
    if data.is_unary:
        return "nat"
    return "tuple"


def may_be_traced(data: DataType) -> bool:
    """Whether a match on this type looks out for a `TracedChoice`. Lists and trees are spared the cost."""
    is_enumeration = not any(constructor.arity for constructor in data.constructors)
    return data.sort == "data" and (is_enumeration or (data.library and data.name in ("Maybe", "Either")))


def is_data(value: tuple[Value, ...]) -> bool:
    return bool(value) and isinstance(value[0], Constructor)


def atoms(value: Value, closures: bool = False) -> Iterator[Value]:
    """Everything in a value but its tuples, from left to right. With `closures`, what its functions hold as well."""
    pending = [value]
    seen: set[int] = set()  # only wireless parts can be shared, and they can be shared exponentially often
    while pending:
        part = pending.pop()
        if type(part) is tuple:
            if id(part) not in seen:
                seen.add(id(part))
                pending += part[::-1]
        elif closures and type(part) is FunctionType:
            pending.append(positional_defaults(part))
        else:
            yield part


def wires_of(value: Value, closures: bool = False) -> tuple[Wire, ...]:
    if type(value) is Qubit:
        return (value,)
    return tuple([atom for atom in atoms(value, closures) if type(atom) is Qubit or type(atom) is Bit])


def map_atoms(value: Value, change: Callable[[Value], Value]) -> Value:
    """The value with each atom changed, from left to right. A shared part is changed once."""
    if type(value) is not tuple:
        return change(value)
    done: dict[int, Value] = {}
    stack: list[tuple[Value, Iterator[Value], list[Value]]] = [(value, iter(value), [])]
    while True:
        whole, parts, changed = stack[-1]
        for part in parts:
            if type(part) is not tuple:
                changed.append(change(part))
            elif id(part) in done:
                changed.append(done[id(part)])
            else:
                stack.append((part, iter(part), []))
                break
        else:
            stack.pop()
            result = done[id(whole)] = tuple(changed)
            if not stack:
                return result
            stack[-1][2].append(result)


def with_wires(value: Value, wires: Sequence[Value]) -> Value:
    """The value with these in place of its wires."""
    supply = iter(wires)
    return map_atoms(value, lambda atom: next(supply) if type(atom) is Qubit or type(atom) is Bit else atom)


def without_wires(value: Value) -> Value:
    return map_atoms(value, lambda atom: () if type(atom) is Qubit or type(atom) is Bit else atom)


def replaced(value: Value, position: Sequence[int], part: Value) -> Value:
    """The value with `part` at a position, which is a sequence of indices into nested tuples."""
    spine = []
    for index in position:
        spine.append((value, index))
        value = value[index]
    for whole, index in reversed(spine):
        part = (*whole[:index], part, *whole[index + 1 :])
    return part


def tuple_of(parts: Sequence[Value]) -> Value:
    """`(a, b, c)` as the language nests it."""
    result = parts[0] if parts else ()
    for part in parts[1:]:
        result = (result, part)
    return result


def components(pair: Value) -> list[Value]:
    """The inverse of `tuple_of`."""
    parts = []
    while type(pair) is tuple and pair and not is_data(pair):
        pair, last = pair
        parts.append(last)
    return [pair, *reversed(parts)]


_EMPTY = ("VNil", "[]", "Nil")
_LINK = ("VCons", "::", "Cons")


def elements(value: Value) -> list[Value] | None:
    """The elements of a Vec or a List, and None for any other value."""
    found: list[Value] = []
    while type(value) is tuple and is_data(value):
        if len(value) == 1 and value[0].name in _EMPTY and _has_link(value[0].data):
            return found
        if len(value) != 3 or value[0].name not in _LINK:
            break
        found.append(value[1])
        value = value[2]
    return None


def is_link(tag: object) -> bool:
    """Whether it is the constructor that puts an element before a Vec or a List."""
    return isinstance(tag, Constructor) and tag.name in _LINK


def _has_link(data: DataType) -> bool:
    return len(data.constructors) == 2 and any(constructor.name in _LINK for constructor in data.constructors)


def same(left: Value, right: Value) -> bool:
    """Whether two values look alike. Any qubit looks like any other, and a function only like itself."""
    pending = [(left, right)]
    seen: set[tuple[int, int]] = set()
    while pending:
        left, right = pending.pop()
        if left is right or (id(left), id(right)) in seen:
            continue
        if type(left) is not type(right):
            return False
        if type(left) is tuple and len(left) == len(right):
            seen.add((id(left), id(right)))
            pending += zip(left, right, strict=True)
        elif type(left) not in (Qubit, Bit) and not (isinstance(left, int | float) and left == right):
            return False
    return True
