"""Working out a condition on many bits as they are lifted, so that each bit can be forgotten at once.

A condition tests its latest bit first, so the tests in its diagram are decided from the bottom up as bits come. Each
gets a bit of the record. Few are wanted at any one time: the parity of sixty bits needs two.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from pq_kernel.circuit.conditions import FALSE, TRUE, Condition, ite, variable
from pq_kernel.circuit.ops import Apply, Conditional, DynLift
from pq_kernel.circuit.trees import Fork, Leaf

_FEW_BITS = 8
_MOST_TESTS_A_BIT = 64  # a wider diagram would save little
_OWN_WIRES = count(1 << 50)  # clear of the program's wires, and of those inside calls


class Derive(NamedTuple):
    """A new bit, with the value of the condition."""

    bit: int
    condition: Condition


Step = Apply | DynLift | Conditional | Derive


def summarise(steps: Sequence[Step], end: Leaf | Fork) -> tuple[Sequence[Step], Leaf | Fork]:
    """The same segment, with each condition on many bits replaced by one derived bit."""
    # For each bit, the step after which it is known. One from an earlier segment has -1.
    ready: dict[int, int] = {step.bit: index for index, step in enumerate(steps) if isinstance(step, DynLift)}
    if len(ready) <= _FEW_BITS:
        return steps, end
    known = {FALSE: FALSE, TRUE: TRUE}
    after_lift: dict[int, list[Derive]] = {}

    def summary(condition: Condition) -> Condition:
        bits = len(condition.variables)
        if bits <= _FEW_BITS or len(tests := condition.nodes()) > _MOST_TESTS_A_BIT * bits:
            return condition
        for test in tests:
            if test not in known:
                derive = Derive(next(_OWN_WIRES), ite(variable(test.top), known[test.high], known[test.low]))
                known[test] = variable(derive.bit)
                ready[derive.bit] = max([ready.get(bit, -1) for bit in derive.condition.variables])
                after_lift.setdefault(ready[derive.bit], []).append(derive)
        return known[condition]

    steps = [Conditional(summary(s.condition), s.ops) if isinstance(s, Conditional) else s for s in steps]
    if isinstance(end, Fork):
        end = Fork(summary(end.condition), end.branch, end.continuation_key)
    else:
        end = replace(end, result=tuple([summary(p) if isinstance(p, Condition) else p for p in end.result]))
    summarised: list[Step] = [*after_lift.get(-1, ())]
    for index, step in enumerate(steps):
        summarised += (step, *after_lift.get(index, ()))
    return summarised, end
