"""Makes one value and one circuit of the two arms of a match on a lifted value."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from types import FunctionType
from typing import NamedTuple, Protocol

from pq_kernel.circuit.conditions import Condition, constant, ite
from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.branching.if_conversion import CannotJoin, join_steps
from pq_kernel.evaluate.branching.path_state import PathState
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.recording.ledger import Ledger, end_alike
from pq_kernel.evaluate.values.representation import SymbolicReal, Value, wires_of
from pq_kernel.host.generated_code import needs_argument

_MAX_CHOICES = 64  # values that one Real may stand for


class ArmResult(NamedTuple):
    value: Value
    steps: list[Op]
    ledger: Ledger


class ConversionHost(Protocol):
    """What joining asks of the machine."""

    @property
    def branch(self) -> PathState: ...
    def split(self, condition: Condition, arm: Callable[[bool], Value]) -> Value: ...


def join(out: Builder, condition: Condition, then: ArmResult, otherwise: ArmResult, context: ConversionHost) -> Value:
    """The joined steps go to `out`."""
    pairs: list[tuple[Wire, Wire]] = []
    value = _join_values(condition, then.value, otherwise.value, pairs, context)
    if then.steps or otherwise.steps or pairs:
        if not end_alike(then.ledger, otherwise.ledger, pairs):
            raise CannotJoin
        join_steps(out, condition, (then.steps, otherwise.steps), pairs)
    return value


def _join_values(
    condition: Condition, then: Value, otherwise: Value, pairs: list[tuple[Wire, Wire]], context: ConversionHost
) -> Value:
    """Has the False arm's wires. `pairs` gets the wires that the two arms have in each place."""
    done: dict[tuple[int, int], Value] = {}
    frames: list[tuple[tuple[int, int], Iterator[tuple[Value, Value]], list[Value]]]
    frames = [((0, 0), iter([(then, otherwise)]), [])]
    while True:
        identities, parts, joined = frames[-1]
        for left, right in parts:
            if left is right:
                joined.append(right)
            elif (id(left), id(right)) in done:
                joined.append(done[id(left), id(right)])
            elif type(left) is tuple and type(right) is tuple and len(left) == len(right):
                frames.append(((id(left), id(right)), zip(left, right, strict=True), []))
                break
            elif type(left) is type(right) and type(left) in (Qubit, Bit):
                pairs.append((left, right))
                joined.append(right)
            else:
                joined.append(_join_atoms(condition, left, right, context))
        else:
            frames.pop()
            if not frames:
                return joined[0]
            frames[-1][2].append(done.setdefault(identities, tuple(joined)))


def _join_atoms(condition: Condition, then: Value, otherwise: Value, context: ConversionHost) -> Value:
    if isinstance(then, bool | Condition) and isinstance(otherwise, bool | Condition):
        # A condition that a fork has decided must not come back in a larger one: its bits may have been forgotten.
        simplified = context.branch.knowledge.simplified
        known = [value if isinstance(value, bool) else simplified(value) for value in (then, otherwise)]
        high, low = (constant(value) if isinstance(value, bool) else value for value in known)
        either = ite(condition, high, low)
        return either if either.constant is None else either.constant
    if type(then) is type(otherwise) and isinstance(then, int | float) and then == otherwise:
        return then
    if isinstance(then, float) and isinstance(otherwise, float):
        choice = SymbolicReal(condition, then, otherwise)
        if choice.size <= _MAX_CHOICES:
            return choice
    if type(then) is type(otherwise) is FunctionType and not wires_of((then, otherwise), closures=True):
        suspended = [not needs_argument(f) for f in (then, otherwise)]
        # The condition is a default, as in a compiled closure, so that the function is seen to depend on a lift.
        if all(suspended):
            return lambda test=condition: context.split(test, lambda answer: (then if answer else otherwise)())
        if not any(suspended):
            return lambda x, test=condition: context.split(test, lambda answer: (then if answer else otherwise)(x))
    raise CannotJoin
