"""Runs an ordinary function once, on bits that stand for every input, and so finds the network that it computes.

A match on such a bit runs both arms, and makes one value of their results. Where that cannot be done, as with lists of
two lengths, or where the code needs a plain answer, the enclosing arm is run again with each answer assumed.
Matches are remembered, so `if x then not (parity xs) else parity xs` does not take exponential time.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import reduce
from types import FunctionType

from pq_kernel.circuit.logic import binary_words
from pq_kernel.circuit.logic.logic_network import TRUE, LogicNetwork, Signal
from pq_kernel.circuit.logic.truth_tables import tables_of
from pq_kernel.errors import PQError
from pq_kernel.evaluate.errors.library_errors import MAY_NEVER_HAPPEN
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.runtime.resource_limits import explained
from pq_kernel.evaluate.runtime.traced_values import (
    TracedBool,
    TracedChoice,
    TracedNat,
    choosable_type,
    signal_of,
    traced_bool,
    traced_nat,
    word_of,
)
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.host.generated_code import all_captured, code_of

MOST_NODES = 30_000
_UNREACHED = object()  # the value of an arm that fails, and that no input takes


class TraceTooLong(Exception):
    pass


class TouchedWires(Exception):
    """The function has added to the circuit."""


class _AnswerNeeded(Exception):
    def __init__(self, signal: Signal) -> None:
        self.signal = signal


class LogicTracer:
    """For one run, against the builder that the machine has when the tracer is made."""

    def __init__(self, machine: Machine, inputs: int, steps: int) -> None:
        self.network = LogicNetwork(inputs)
        self._machine, self._builder, self._steps = machine, machine.builder, steps
        self._assumed: dict[Signal, int] = {}  # what holds in the arms now running, each with its depth
        self._relied_on = 0  # the least depth of an assumption that the running match has used
        self._has_failed = False  # on an input that is known to exist
        self._results: dict[Hashable, Value] = {}
        self._unmergeable: set[Hashable] = set()
        self._keys = _ValueKeys()

    def spend(self, steps: int = 1) -> None:
        self._steps -= steps
        if self._steps < 0 or len(self.network.nodes) > MOST_NODES:
            raise TraceTooLong

    def _known(self, signal: Signal) -> bool | None:
        if signal <= TRUE:
            return signal == TRUE
        for answer in (True, False):
            if (depth := self._assumed.get(signal if answer else signal ^ TRUE)) is not None:
                self._relied_on = min(self._relied_on, depth)
                return answer
        return None

    def decide(self, signal: Signal) -> bool:
        if (answer := self._known(signal)) is None:
            raise _AnswerNeeded(signal)
        return answer

    def run(self, action: Callable[[], Value]) -> Value:
        try:
            return action()
        except _AnswerNeeded as needed:
            signal = needed.signal
        return self._both(signal, lambda _: action())

    def split(self, signal: Signal, arm: Callable[[bool], Value]) -> Value:
        self.spend()
        if self._machine.builder is not self._builder or self._known(signal) is not None:
            return arm(self.decide(signal))
        key = self._keys.of(arm)
        if key in self._unmergeable:
            raise _AnswerNeeded(signal)
        if key in self._results:
            return self._results[key]
        depth, outer = len(self._assumed), self._relied_on
        self._relied_on = depth
        try:
            value = self._both(signal, arm)
            if self._relied_on == depth:
                self._results[key] = value
            return value
        except _AnswerNeeded:
            self._unmergeable.add(key)
            raise
        finally:
            self._relied_on = min(self._relied_on, outer)

    def _both(self, signal: Signal, arm: Callable[[bool], Value]) -> Value:
        self.spend()
        try:
            then = self._assuming(signal, lambda: arm(True))
            otherwise = self._assuming(signal ^ TRUE, lambda: arm(False))
        except _AnswerNeeded:  # this question comes first, since one answer to it may spare the other
            raise _AnswerNeeded(signal) from None
        if then is _UNREACHED and otherwise is _UNREACHED:
            raise _Unreachable
        if then is _UNREACHED or otherwise is _UNREACHED:
            return otherwise if then is _UNREACHED else then
        return self._merged(signal, then, otherwise)

    def _assuming(self, signal: Signal, action: Callable[[], Value]) -> Value:
        if self._builder.ops:  # before a second arm can use the wires that the first has
            raise TouchedWires
        self._assumed[signal] = len(self._assumed)
        try:
            return self.run(action)
        except _Unreachable:
            return _UNREACHED
        except (PQError, ArithmeticError) as failure:
            if self._has_failed or (isinstance(failure, PQError) and failure.kind != "runtime"):
                raise
            if (is_reached := self._is_reached()) is None:
                raise explained(failure, self._machine.limits).amended(hint=MAY_NEVER_HAPPEN) from None
            if is_reached:
                self._has_failed = True
                raise
            self._relied_on = -1
            return _UNREACHED
        finally:
            del self._assumed[signal]

    def _is_reached(self) -> bool | None:
        """Whether some input takes the arms now running, or None if they read too many inputs to try them all."""
        self.spend(len(self.network.nodes) // 16)
        tabulated = tables_of(self.network, list(self._assumed))
        return tabulated and reduce(int.__and__, tabulated[1]) != 0

    def _merged(self, test: Signal, then: Value, otherwise: Value) -> Value:
        if then is otherwise:
            return then
        then, otherwise = self._machine.concrete(then), self._machine.concrete(otherwise)
        kinds = {type(then), type(otherwise)}
        data = choosable_type(then)
        if data and data is choosable_type(otherwise) and (kinds != {tuple} or then[0] is not otherwise[0]):
            return TracedChoice(data, TracedBool(self, test), then, otherwise)
        if kinds == {tuple} and len(then) == len(otherwise):
            self._steps -= 1
            return tuple([self._merged(test, one, other) for one, other in zip(then, otherwise, strict=True)])
        if kinds <= {bool, TracedBool}:
            return traced_bool(self, self.network.choice(test, signal_of(then), signal_of(otherwise)))
        if kinds <= {int, TracedNat}:
            return traced_nat(self, binary_words.choice(self.network, test, word_of(then), word_of(otherwise)))
        if self._keys.of(then) == self._keys.of(otherwise):
            return then
        raise _AnswerNeeded(test)


class _Unreachable(Exception):
    """No input takes either arm of a match, so none reaches the match."""


class _ValueKeys:
    """Numbers for values, equal only if the values are. Each tuple and closure is looked into once."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._seen: dict[int, tuple[int, Value]] = {}  # holding a value keeps its id from being used again

    def of(self, value: Value) -> Hashable:
        kind = type(value)
        if kind is bool or kind is int:
            return kind is bool, value
        if kind is float:
            return float.hex(value)
        if kind is TracedBool:
            return "signal", value.signal.bit_length(), value.signal
        if id(value) not in self._seen:
            self._seen[id(value)] = self._numbers.setdefault(self._description(value), len(self._numbers)), value
        return self._seen[id(value)][0]

    def _description(self, value: Value) -> Hashable:
        if type(value) is TracedNat:
            return TracedNat, value.word
        if type(value) is TracedChoice:
            return TracedChoice, self.of(value.test), self.of(value.then), self.of(value.otherwise)
        if type(value) is tuple:
            return "tuple", *[self.of(part) for part in value]
        if type(value) is FunctionType and (captured := all_captured(value)) is not None:
            return FunctionType, id(code_of(value)), self.of(captured)
        return id(value)
