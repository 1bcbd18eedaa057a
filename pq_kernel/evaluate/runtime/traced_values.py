"""Bools, Nats and data that depend on the input of a function which is being traced.

Compiled code does its arithmetic with Python's operators, so these values pass through it as they are.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from pq_kernel.circuit.logic import binary_words
from pq_kernel.circuit.logic.binary_words import BinaryWord, constant_word
from pq_kernel.circuit.logic.logic_network import TRUE, LogicNetwork, Signal
from pq_kernel.core import DataType
from pq_kernel.evaluate.values.representation import Value, is_data, may_be_traced


class Tracing(Protocol):
    network: LogicNetwork

    def spend(self, steps: int = 1) -> None: ...

    def decide(self, signal: Signal) -> bool: ...

    def split(self, signal: Signal, arm: Callable[[bool], Value]) -> Value: ...


def traced_bool(tracer: Tracing, signal: Signal) -> bool | TracedBool:
    return signal == TRUE if signal <= TRUE else TracedBool(tracer, signal)


def traced_nat(tracer: Tracing, word: BinaryWord) -> int | TracedNat:
    if word.is_constant:
        return sum(digit << place for place, digit in enumerate(word.digits))
    return TracedNat(tracer, word)


def signal_of(value: bool | TracedBool) -> Signal:
    return value.signal if isinstance(value, TracedBool) else int(value)


def word_of(value: int | TracedNat) -> BinaryWord:
    return value.word if isinstance(value, TracedNat) else constant_word(int(value))


class TracedBool:
    __slots__ = ("signal", "tracer")

    def __init__(self, tracer: Tracing, signal: Signal) -> None:
        self.tracer = tracer
        self.signal = signal

    def __bool__(self) -> bool:
        return self.tracer.decide(self.signal)

    def split(self, arm: Callable[[bool], Value]) -> Value:
        return self.tracer.split(self.signal, arm)


class TracedChoice:
    """One of two values that have different constructors, such as `Red` and `Blue`."""

    __slots__ = ("data", "otherwise", "test", "then")

    def __init__(self, data: DataType, test: TracedBool, then: Value, otherwise: Value) -> None:
        self.data, self.test, self.then, self.otherwise = data, test, then, otherwise

    def split(self, arm: Callable[[Value], Value]) -> Value:
        # Like a compiled closure, this shows what it holds in its defaults.
        def chosen(answer: bool, arm: Callable[[Value], Value] = arm, choice: TracedChoice = self) -> Value:
            return arm(choice.then if answer else choice.otherwise)

        return self.test.split(chosen)

    def __getitem__(self, index: int) -> Value:
        return (self.then if self.test else self.otherwise)[index]


def choosable_type(value: Value) -> DataType | None:
    if type(value) is TracedChoice:
        return value.data
    return value[0].data if type(value) is tuple and is_data(value) and may_be_traced(value[0].data) else None


class TracedNat:
    __slots__ = ("tracer", "word")

    def __init__(self, tracer: Tracing, word: BinaryWord) -> None:
        self.tracer = tracer
        self.word = word

    def _words(self, left: Value, right: Value, is_long: bool = False) -> tuple[LogicNetwork, BinaryWord, BinaryWord]:
        """The operands of an operation, which is paid for first. A long one takes each digit with each."""
        one, other = word_of(left), word_of(right)
        rows = (
            min(len(one.digits), other.most.bit_count() if other.is_constant else len(other.digits)) if is_long else 1
        )
        self.tracer.spend(1 + rows * (len(one.digits) + len(other.digits)) // 16)
        return self.tracer.network, one, other

    def _divided(self, left: Value, right: Value) -> list[Value]:
        if right == 0:
            raise ZeroDivisionError
        network, one, other = self._words(left, right)
        self.tracer.spend(len(one.digits) * len(other.digits) // 16)
        return [traced_nat(self.tracer, word) for word in binary_words.divide(network, one, other)]

    def _less(self, left: Value, right: Value, negated: bool = False) -> Value:
        return traced_bool(self.tracer, binary_words.less(*self._words(left, right)) ^ negated)

    def __add__(self, other: Value) -> Value:
        return traced_nat(self.tracer, binary_words.add(*self._words(self, other)))

    def __sub__(self, other: Value) -> Value:
        return traced_nat(self.tracer, binary_words.subtract(*self._words(self, other)))

    def __rsub__(self, other: Value) -> Value:
        return traced_nat(self.tracer, binary_words.subtract(*self._words(other, self)))

    def __mul__(self, other: Value) -> Value:
        return traced_nat(self.tracer, binary_words.multiply(*self._words(self, other, is_long=True)))

    __radd__, __rmul__ = __add__, __mul__

    def __floordiv__(self, other: Value) -> Value:
        return self._divided(self, other)[0]

    def __rfloordiv__(self, other: Value) -> Value:
        return self._divided(other, self)[0]

    def __mod__(self, other: Value) -> Value:
        return self._divided(self, other)[1]

    def __rmod__(self, other: Value) -> Value:
        return self._divided(other, self)[1]

    def __pow__(self, exponent: int) -> Value:
        result: Value = 1
        for digit in f"{exponent:b}":
            result = result * result * (self if digit == "1" else 1)
        return result

    def __rpow__(self, base: float) -> Value:
        return base ** int(self)

    def __rshift__(self, places: int) -> int:
        """Compiled code shifts only to see if a product is getting huge, and here the tracer bounds that."""
        return 0

    def __eq__(self, other: Value) -> Value:
        return traced_bool(self.tracer, binary_words.equal(*self._words(self, other)))

    def __lt__(self, other: Value) -> Value:
        return self._less(self, other)

    def __gt__(self, other: Value) -> Value:
        return self._less(other, self)

    def __le__(self, other: Value) -> Value:
        return self._less(other, self, negated=True)

    def __ge__(self, other: Value) -> Value:
        return self._less(self, other, negated=True)

    def __bool__(self) -> bool:
        return not self == 0  # noqa: SIM201

    def __index__(self) -> int:
        """For whatever needs the plain number, such as `toReal`. The trace goes through each of its values."""
        return sum(self.tracer.decide(digit) << place for place, digit in enumerate(self.word.digits))

    def __hash__(self) -> int:
        return hash(int(self))
