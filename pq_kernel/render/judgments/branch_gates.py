"""A tree as plain gates and lifts, as far as it is to be written out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from pq_kernel.circuit.gates.gate_spec import Gate, angle_text
from pq_kernel.circuit.ops import Apply, Op
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.traversal.fork_walk import BreadthFirst, walk
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.limits import Limits

MORE_GATES = "Later gates are left out. `gates=` shows more."
MORE_BRANCHES = "Some branches are left out. `branch=` chooses one, and `branches=` shows more."
_ANY_SIZE = Limits(max_gates=10**1000)  # only the first few gates are asked for


@dataclass
class GateRun:
    """Gates and lifts in a row. Then comes a leaf, or a run for each outcome of the last lift, or else it is cut."""

    steps: list[Op] = field(default_factory=list)
    leaf: Leaf | None = None
    sides: list[GateRun] = field(default_factory=list)


def gate_runs(tree: Tree, gates: int, branches: int, cuts: dict[str, None]) -> GateRun:
    """At most `gates` along each branch. What is left out is noted in `cuts`."""
    root = GateRun()

    def sides(item: tuple[GateRun, Segment, int], segment: Segment, fork: Fork) -> list[tuple[GateRun, Segment, int]]:
        nonlocal branches
        run, _, room = item
        if is_cut or branches < 2:
            cuts[MORE_GATES if is_cut else MORE_BRANCHES] = None
            return []
        branches, run.sides = branches - 1, [GateRun(), GateRun()]
        answers = [answer for answer in (False, True) if fork.leads_on(answer)]
        return [(run.sides[answer], fork.branch(answer), room - len(run.steps)) for answer in answers]

    for (run, _, room), segment in walk(BreadthFirst((root, tree.enumerated(), gates)), lambda item: item[1], sides):
        found = list(islice(flatten(segment.ops, _ANY_SIZE), room + 1))
        run.steps, is_cut = list(found[:room]), len(found) > room
        if is_cut:
            cuts[MORE_GATES] = None
        elif isinstance(segment.end, Leaf):
            run.leaf = segment.end
    return root


def gate_text(gate: Gate) -> str:
    """A gate's name with its parameters, in brackets that cannot be taken for its wires."""
    if not gate.parameters:
        return gate.name
    if gate.spec.label is not None and gate.label.endswith("†"):  # the inverse of `CR k` has that gate's name
        return f"{gate.name}†[{gate.parameters[0]}]"
    written = [angle_text(each) if isinstance(each, float) else each for each in gate.parameters]
    return f"{gate.name}[{', '.join([str(each)[:20] if isinstance(each, int | str) else '…' for each in written])}]"


def controlled_name(op: Apply) -> str:
    """With `c-` for each control that fires on 1, and `o-` for each that fires on 0. Controls are listed first."""
    return "".join(["c-" if on else "o-" for _, on in op.controls]) + gate_text(op.gate)


class LabelMaker:
    """Names such as `q0` and `c3`, each given once."""

    def __init__(self, avoided: Iterable[str] = ()) -> None:
        self._counts = Counter[str]()
        self._avoided = set(avoided)

    def like(self, name: str, wire: Wire) -> str:
        stem = name.partition("[")[0].partition(".")[0].rstrip("0123456789'") or (
            "q" if isinstance(wire, Qubit) else "c"
        )
        while True:
            label = f"{stem}{self._counts[stem]}"
            self._counts[stem] += 1
            if label not in self._avoided:
                return label
