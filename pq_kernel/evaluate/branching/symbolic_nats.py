"""A Nat that depends on lifted bits. It stands for a fork that has been postponed until the Nat is used.

Compiled code does its arithmetic with Python's operators, so it is those that fork. After arithmetic a branch can be
resumed, and has a continuation key. Any other use asks for the plain number.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Protocol

from pq_kernel.circuit.conditions import Condition
from pq_kernel.evaluate.frames.continuations import transparent
from pq_kernel.evaluate.values.representation import SymbolicReal, Value
from pq_kernel.host.generated_code import Code, code_of

_Operation = Callable[[Value, Value], Value]
_ARITHMETIC_ARMS: set[Code] = set()


class Forking(Protocol):
    def split(self, condition: Condition, arm: Callable[[bool], Value]) -> Value: ...

    def concrete(self, atom: Value) -> Value: ...


def _arithmetic(operation: _Operation, reflected: bool = False) -> Callable[[SymbolicNat, Value], Value]:
    @transparent
    def method(self: SymbolicNat, other: Value) -> Value:
        # Like a compiled closure, this shows what it holds in its defaults.
        def arm(answer: bool, held: Value = (operation, reflected, self.otherwise, self.then, other)) -> Value:
            operation, reflected, otherwise, then, other = held
            chosen = then if answer else otherwise
            return operation(other, chosen) if reflected else operation(chosen, other)

        _ARITHMETIC_ARMS.add(code_of(arm))
        return self.machine.split(self.condition, transparent(arm))

    return method


def is_arithmetic(arm: Callable[[bool], object]) -> bool:
    """Whether a fork with this arm comes from arithmetic on a `SymbolicNat`."""
    return code_of(arm) in _ARITHMETIC_ARMS


def _plainly(operation: _Operation) -> Callable[[SymbolicNat, Value], Value]:
    return lambda self, other: operation(int(self), other)


class SymbolicNat:
    """Not an `int`, so that nothing can read a value from it unnoticed."""

    __slots__ = ("condition", "machine", "otherwise", "size", "then")

    def __init__(self, machine: Forking, condition: Condition, then: Value, otherwise: Value) -> None:
        self.machine, self.condition, self.then, self.otherwise = machine, condition, then, otherwise
        self.size: int = getattr(then, "size", 1) + getattr(otherwise, "size", 1)

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __floordiv__, __rfloordiv__ = _arithmetic(operator.floordiv), _arithmetic(operator.floordiv, True)
    __mod__, __rmod__ = _arithmetic(operator.mod), _arithmetic(operator.mod, True)
    __lt__, __le__, __gt__, __ge__ = map(_plainly, (operator.lt, operator.le, operator.gt, operator.ge))
    __pow__, __rshift__ = _plainly(operator.pow), _plainly(operator.rshift)
    __hash__ = object.__hash__

    def __eq__(self, other: object) -> Value:
        return int(self) == other

    def __bool__(self) -> bool:
        return bool(int(self))

    def __index__(self) -> int:
        number: int = self.machine.concrete(self)
        return number


SYMBOLIC_NUMBERS = (SymbolicReal, SymbolicNat)
