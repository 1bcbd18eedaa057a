"""A circuit in Proto-Quipper-K's circuit representation language: one list of gates and lifts, under conditions.

Every gate gives new labels, so a wire may have a different label on each branch. The branches advance together, and
those that are about to do the same to the same labels share a line.
"""

from __future__ import annotations

from dataclasses import dataclass

from pq_kernel.circuit.ops import Apply, DynLift, Op
from pq_kernel.circuit.trees import Tree
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.render.judgments.branch_gates import GateRun, LabelMaker, controlled_name, gate_runs
from pq_kernel.render.judgments.written_picture import WrittenPicture
from pq_kernel.render.notation.documents import BREAK, Document, Group, Word

Assignment = tuple[tuple[str, bool], ...]


@dataclass(eq=False)
class _Path:
    run: GateRun
    done: int
    assignment: Assignment
    labels: dict[int, tuple[str, Wire]]  # of its live wires

    def next_line(self) -> tuple[str, ...]:
        """What it does next, and to which labels. Empty at its end."""
        if self.done == len(self.run.steps):
            return ()
        name, wires = _action(self.run.steps[self.done])
        return name, *[self.labels[wire][0] for wire in wires]


def _action(op: Op) -> tuple[str, list[Wire]]:
    if isinstance(op, Apply):
        return controlled_name(op), [*[wire for wire, _ in op.controls], *op.gate.wires_in(op.wires)]
    return f"⇒ {_lift(op).name}", [_lift(op).bit]


def _lift(op: Op) -> DynLift:
    assert isinstance(op, DynLift)
    return op


def crl_picture(tree: Tree, title: str, gates: int, branches: int) -> WrittenPicture:
    cuts: dict[str, None] = {}
    maker = LabelMaker()
    inputs = {int(wire): (maker.like(tree.input_names.get(wire, ""), wire), wire) for wire in tree.inputs}
    paths = [_Path(gate_runs(tree, gates, branches, cuts), 0, (), inputs)]
    lines = [Group(Word("input", "keyword"), "(", _context(inputs), ")")]
    while True:
        groups: dict[tuple[str, ...], list[_Path]] = {}
        for path in paths:
            groups.setdefault(path.next_line(), []).append(path)
        groups.pop((), None)
        if not groups:
            break
        alike = max(groups.values(), key=lambda group: (len(group), len(group[0].run.steps) - group[0].done))
        while alike:
            condition = _widest(alike[0].assignment, alike, paths)
            covered = [path for path in alike if set(condition) <= set(path.assignment)]
            lines.append(_line(condition, covered, maker))
            alike = [path for path in alike if path not in covered]
        paths = [later for path in paths for later in _forked(path)]
    listing: list[Document] = [Group(line, ";") for line in lines[:-1]]
    outputs = Group(Word("▷ ", "keyword"), _outputs(paths, 0, is_alone=len(paths) == 1))
    return WrittenPicture([*listing, lines[-1], outputs], title, list(cuts))


def _widest(assignment: Assignment, alike: list[_Path], paths: list[_Path]) -> Assignment:
    """The assignment, without each equation that is not needed to contradict the other paths."""
    denied = [{(name, not value) for name, value in path.assignment} for path in paths if path not in alike]
    for equation in assignment:
        rest = tuple([each for each in assignment if each != equation])
        if not any([other.isdisjoint(rest) for other in denied]):
            assignment = rest
    return assignment


def _line(condition: Assignment, paths: list[_Path], maker: LabelMaker) -> Group:
    name, *taken = paths[0].next_line()
    given: list[str] = []
    for path in paths:
        op = path.run.steps[path.done]
        old = {int(wire): path.labels.pop(wire) for wire in _action(op)[1]}
        outputs = [*[wire for wire, _ in op.controls], *op.gate.wires_out(op.wires)] if isinstance(op, Apply) else []
        stems = [old[wire][0] if wire in old and type(old[wire][1]) is type(wire) else "" for wire in outputs]
        given = given or [maker.like(stem, wire) for stem, wire in zip(stems, outputs, strict=True)]
        path.labels.update({int(wire): (label, wire) for label, wire in zip(given, outputs, strict=True)})
        path.done += 1
    equations = ", ".join([f"{variable} = {int(value)}" for variable, value in condition])
    guard = [Word(f"({equations}) ? ", "parameter")] if condition else []
    if isinstance(op, Apply):
        return Group(*guard, Word(name, "constant"), "(", _labels(taken), ") →", BREAK, _tuple(given), indent=2)
    known = [] if _lift(op).outcome is None else [Word(f" (taken to be {int(bool(_lift(op).outcome))})", "muted")]
    return Group(*guard, Word("lift", "keyword"), "(", _labels(taken), ") ", Word(name, "parameter"), *known)


def _forked(path: _Path) -> list[_Path]:
    if path.done < len(path.run.steps) or not path.run.sides:
        return [path]
    name = _lift(path.run.steps[-1]).name
    sides = enumerate(path.run.sides)
    return [_Path(side, 0, (*path.assignment, (name, bool(answer))), dict(path.labels)) for answer, side in sides]


def _labels(labels: list[str]) -> Document:
    words = [part for label in labels for part in (Word(","), BREAK, Word(label, "label"))]
    return Group(*words[2:], fills=True) if labels else Word("∗")


def _tuple(labels: list[str]) -> Document:
    return Group("(", _labels(labels), ")") if len(labels) > 1 else _labels(labels)


def _context(labels: dict[int, tuple[str, Wire]]) -> Document:
    parts: list[Document | str] = []
    for _, (label, wire) in sorted(labels.items()):
        parts += ",", BREAK, Word(label, "label"), " : Qubit" if isinstance(wire, Qubit) else " : Bit"
    return Group(*parts[2:], fills=True) if parts else Word("∅")


def _outputs(paths: list[_Path], depth: int, is_alone: bool = False) -> Document:
    """The lifted label context: the labels that are left at each leaf of the lifting tree."""
    if len(paths[0].assignment) == depth:
        context = _context(paths[0].labels) if paths[0].run.leaf else Word("…", "muted")
        return Group("{", context, "}") if is_alone else context
    sides = [[path for path in paths if path.assignment[depth][1] is answer] for answer in (False, True)]
    zero, one = [Group("{", _outputs(side, depth + 1), "}") for side in sides]
    return Group(Word(paths[0].assignment[depth][0], "parameter"), " ", Group(zero, BREAK, one))
