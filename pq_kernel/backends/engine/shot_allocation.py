"""Dealing shots out down a tree."""

from __future__ import annotations

from pq_kernel.backends.engine.outcome_reader import read_out
from pq_kernel.backends.engine.walker import Walker, begin
from pq_kernel.backends.engine.worklist import Worklist
from pq_kernel.backends.outcome_tally import OutcomeTally
from pq_kernel.circuit.trees import Leaf, Tree

_MOST_HELD = 1 << 26  # bytes of the states that wait for others to catch up


def sample(tree: Tree, shots: int, walker: Walker) -> dict[str, int]:
    """Branches that may meet go forward level by level. The others, and lone shots, go straight down."""
    counts = OutcomeTally[int]()
    done = 0
    level = Worklist(walker, lambda weight, forks: (forks,))
    diving = [begin(tree.rejoined, dict.fromkeys(tree.inputs, False), shots)]
    while diving or level:
        branch = diving.pop() if diving else level.pop()
        for arrival in walker.advance(branch, walker.build(branch)):
            walker.meter.status = ("shots", done, shots)
            if isinstance(arrival.segment.end, Leaf):
                for outcome, count in read_out(walker, arrival):
                    counts.add(outcome, int(count))
                    done += int(count)
                    walker.meter.status = ("shots", done, shots)
                continue
            # The lighter branch dives first, so that few states are ever kept waiting.
            for later in sorted(walker.branches(arrival), key=lambda later: -later.cohort.weight):
                if later.meeting and later.cohort.weight > 1 and level.held + later.cohort.bytes < _MOST_HELD:
                    level.add(later)
                else:
                    diving.append(later)
    return counts.totals()
