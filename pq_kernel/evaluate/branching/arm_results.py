"""Makes one value and one circuit of the two arms of a match on a lifted value."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from types import FunctionType
from typing import NamedTuple, Protocol

from pq_kernel.circuit.conditions import Condition, constant, ite_within
from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.branching.arm_ops import CannotConvert, OutOfPatience
from pq_kernel.evaluate.branching.if_conversion import convert_ops
from pq_kernel.evaluate.branching.path_state import PathState
from pq_kernel.evaluate.branching.symbolic_nats import SymbolicNat
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.recording.ledger import Ledger, end_alike
from pq_kernel.evaluate.values.representation import SymbolicReal, Value, wires_of
from pq_kernel.host.generated_code import needs_argument

_MAX_CASES = 64  # values that one number may stand for
_MOST_STEPS, _MOST_STEPS_A_BIT = 2_000, 64  # in making one condition of two; the larger bound holds


class NatsDiffer(CannotConvert):
    """It could be converted after all, if the fork were postponed."""


class ArmResult(NamedTuple):
    value: Value
    ops: list[Op]
    ledger: Ledger


class ConversionHost(Protocol):
    """What if-conversion asks of the machine."""

    postpones: bool

    @property
    def path(self) -> PathState: ...
    def concrete(self, atom: Value) -> Value: ...
    def split(self, condition: Condition, arm: Callable[[bool], Value]) -> Value: ...


def convert_arms(
    out: Builder, condition: Condition, then: ArmResult, otherwise: ArmResult, context: ConversionHost
) -> Value:
    """Gives the value of the match, and its operations go to `out`."""
    pairs: list[tuple[Wire, Wire]] = []
    value = _select_values(condition, then.value, otherwise.value, pairs, context)
    if then.ops or otherwise.ops or pairs:
        if not end_alike(then.ledger, otherwise.ledger, pairs):
            raise CannotConvert
        convert_ops(out, condition, (then.ops, otherwise.ops), pairs)
    return value


def _select_values(
    condition: Condition, then: Value, otherwise: Value, pairs: list[tuple[Wire, Wire]], context: ConversionHost
) -> Value:
    """A value that is `then` where the condition holds and `otherwise` elsewhere, on the False arm's wires.

    `pairs` gets the wires that the two arms have in each place.
    """
    done: dict[tuple[int, int], Value] = {}
    stack: list[tuple[tuple[int, int], Iterator[tuple[Value, Value]], list[Value]]]
    stack = [((0, 0), iter([(then, otherwise)]), [])]
    while True:
        identities, parts, converted = stack[-1]
        for left, right in parts:
            if left is right:
                converted.append(right)
            elif (id(left), id(right)) in done:
                converted.append(done[id(left), id(right)])
            elif type(left) is tuple and type(right) is tuple and len(left) == len(right):
                stack.append(((id(left), id(right)), zip(left, right, strict=True), []))
                break
            elif type(left) is type(right) and type(left) in (Qubit, Bit):
                pairs.append((left, right))
                converted.append(right)
            else:
                converted.append(_select_atoms(condition, left, right, context))
        else:
            stack.pop()
            if not stack:
                return converted[0]
            stack[-1][2].append(done.setdefault(identities, tuple(converted)))


def _choice(*parts: Condition) -> Condition:
    """The diagram of `xs == ys` doubles with each element if all of `xs` was measured first. Forks only add up."""
    either = ite_within(_MOST_STEPS, *parts)
    if either is None and (steps := _MOST_STEPS_A_BIT * sum(len(part.variables) for part in parts)) > _MOST_STEPS:
        either = ite_within(steps, *parts)
    if either is None:
        raise OutOfPatience
    return either


def _select_atoms(condition: Condition, then: Value, otherwise: Value, context: ConversionHost) -> Value:
    if isinstance(then, bool | Condition) and isinstance(otherwise, bool | Condition):
        # A condition that a fork has decided must not come back in a larger one: its bits may have been forgotten.
        simplified = context.path.knowledge.simplified
        known = [value if isinstance(value, bool) else simplified(value) for value in (then, otherwise)]
        high, low = (constant(value) if isinstance(value, bool) else value for value in known)
        either = _choice(condition, high, low)
        return either if either.constant is None else either.constant
    if type(then) is type(otherwise) and isinstance(then, int | float) and then == otherwise:
        return then
    if {type(then), type(otherwise)} <= {int, SymbolicNat}:
        if not context.postpones:
            raise NatsDiffer
        if (number := SymbolicNat(context, condition, then, otherwise)).size <= _MAX_CASES:
            return number
    if isinstance(then, float) and isinstance(otherwise, float):
        symbolic = SymbolicReal(condition, then, otherwise)
        if symbolic.size <= _MAX_CASES:
            return symbolic
    if type(then) is type(otherwise) is FunctionType and not wires_of((then, otherwise), closures=True):
        suspended = [not needs_argument(f) for f in (then, otherwise)]
        # The condition is a default, as in a compiled closure, so that the function is seen to depend on a lift.
        if all(suspended):
            return lambda test=condition: context.split(test, lambda answer: (then if answer else otherwise)())
        if not any(suspended):
            return lambda x, test=condition: context.split(test, lambda answer: (then if answer else otherwise)(x))
    raise CannotConvert
