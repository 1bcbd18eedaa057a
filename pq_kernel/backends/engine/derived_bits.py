"""Working out a condition on many bits as they are lifted, so that each bit can be forgotten at once.

If the result is the parity of sixty lifted bits, keeping them all until the end would take 2^60 records. A condition
is a decision diagram that tests its latest bit first, so its tests can be decided from the bottom up as the bits
arrive. Each test gets a derived bit of the record, and few are needed at any one time: the parity needs two.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pq_kernel.circuit.conditions import FALSE, TRUE, Condition, ite, variable
from pq_kernel.circuit.ops import Conditional, DynLift, Op
from pq_kernel.circuit.scratch_wires import Scratch
from pq_kernel.circuit.trees import Fork, Leaf

_FEW_BITS = 8
_MOST_TESTS_A_BIT = 64  # a wider diagram would save little
_DERIVED_BITS = Scratch.DERIVED_BITS.numbers()


class Derive(NamedTuple):
    """A new bit, with the value of the condition."""

    bit: int
    condition: Condition


PlannedOp = Op | Derive


def _lift_positions(ops: Sequence[PlannedOp]) -> dict[int, int]:
    return {op.bit: index for index, op in enumerate(ops) if isinstance(op, DynLift)}


def with_derived_bits(ops: Sequence[PlannedOp], end: Leaf | Fork) -> tuple[Sequence[PlannedOp], Leaf | Fork]:
    """The same segment, with each condition on many bits replaced by one derived bit."""
    ready = _lift_positions(ops)  # for each bit, the operation after which it is known; -1 if in an earlier segment
    if len(ready) <= _FEW_BITS:
        return ops, end
    known = {FALSE: FALSE, TRUE: TRUE}
    after_lift: dict[int, list[Derive]] = {}

    def summary(condition: Condition) -> Condition:
        bits = len(condition.variables)
        if bits <= _FEW_BITS or len(tests := condition.nodes()) > _MOST_TESTS_A_BIT * bits:
            return condition
        for test in tests:
            if test not in known:
                derive = Derive(next(_DERIVED_BITS), ite(variable(test.top), known[test.high], known[test.low]))
                known[test] = variable(derive.bit)
                ready[derive.bit] = max([ready.get(bit, -1) for bit in derive.condition.variables])
                after_lift.setdefault(ready[derive.bit], []).append(derive)
        return known[condition]

    ops = [Conditional(summary(op.condition), op.ops) if isinstance(op, Conditional) else op for op in ops]
    if isinstance(end, Fork):
        end = Fork(summary(end.condition), end.branch, end.continuation_key)
    else:
        end = replace(end, result=tuple([summary(p) if isinstance(p, Condition) else p for p in end.result]))
    summarised: list[PlannedOp] = [*after_lift.get(-1, ())]
    for index, op in enumerate(ops):
        summarised += (op, *after_lift.get(index, ()))
    return summarised, end
