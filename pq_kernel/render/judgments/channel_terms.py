"""A circuit as a quantum channel of Proto-Quipper-L, (p, Q, m).

That calculus has no bits, and its `meas` keeps the qubit. So a bit is a qubit that has been measured, and lifting or
discarding it is `free`. As in the paper, the branch for `tt` comes first.
"""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, DynLift, Op
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.circuit.wires import Wire
from pq_kernel.render.judgments.branch_gates import MORE_BRANCHES, GateRun, LabelMaker, controlled_name, gate_runs
from pq_kernel.render.judgments.written_picture import WrittenPicture
from pq_kernel.render.notation.documents import BREAK, Document, Group, Word

_CUT = Word("…", "muted")
_SPELLINGS = {"True": "tt", "False": "ff", "()": "∗", "(": "⟨", ")": "⟩"}


class _Wires(NamedTuple):
    names: dict[int, str]  # of those that are alive
    known: dict[int, bool]  # the values of those that have been measured


def channel_picture(tree: Tree, title: str, gates: int, branches: int) -> WrittenPicture:
    writer = _Writer(branches)
    names = {int(wire): writer.name(tree.input_names.get(wire, ""), wire) for wire in tree.inputs}
    channel, results = writer.channel(gate_runs(tree, gates, branches, writer.cuts), 0, _Wires(dict(names), {}))
    labels = _listed(list(names.values()))
    pattern = Group("⟨", labels, "⟩") if len(names) > 1 else labels if names else Word("∗")
    return WrittenPicture(
        [Group("(", pattern, ",", BREAK, channel, ",", BREAK, results, ")", indent=1)], title, [*writer.cuts]
    )


class _Writer:
    def __init__(self, branches: int) -> None:
        self.cuts: dict[str, None] = {}
        self._branches = branches
        self._maker = LabelMaker()
        self._taken: set[str] = set()

    def name(self, wanted: str, wire: Wire) -> str:
        while not wanted.isidentifier() or wanted in self._taken:
            wanted = self._maker.like(wanted, wire)
        self._taken.add(wanted)
        return wanted

    def channel(self, run: GateRun, start: int, wires: _Wires) -> tuple[Document, Document]:
        """The channel from one step on, and the branching term that goes with it."""
        parts: list[Document] = []
        index = start
        while index < len(run.steps) or (run.sides and _last_answer(run, wires) is not None):
            if index == len(run.steps):
                run, index = run.sides[bool(_last_answer(run, wires))], 0
                continue
            if _is_only_discarded(run.steps, index):
                index += 1
                continue
            skipped, measured = _measurement(run.steps, index, wires)
            if measured is not None:
                rest, results = self._both(run, index, skipped, measured, wires)
                return Group(*parts, rest), results
            if not _is_followed(run.steps[index], wires):
                return Group(*parts, _CUT), _CUT
            parts += self._step(run.steps[index], wires), BREAK
            index += 1
        if run.leaf is None:
            return Group(*parts, _CUT), _CUT
        alive = _listed(list(wires.names.values()))
        end = Group(Word("ε", "keyword"), *(("{", alive, "}") if wires.names else ("(∅)",)))
        return Group(*parts, end), _result(run.leaf, wires)

    def _both(self, run: GateRun, index: int, skipped: int, wire: int, wires: _Wires) -> tuple[Document, Document]:
        head = Word("meas", "keyword"), " ", Word(wires.names[wire], "label")
        if self._branches < 2:
            self.cuts[MORE_BRANCHES] = None
            return Group(*head, " ", _CUT), _CUT
        self._branches -= 1
        steps, sides = run.steps[index : index + skipped], []
        for answer in (True, False):
            known = {**wires.known, wire: answer, **{int(op.bit): answer for op in steps if isinstance(op, DynLift)}}
            after = _Wires(dict(wires.names), known)
            is_followed = all([_is_followed(op, after) for op in steps])
            sides.append(self.channel(run, index + skipped, after) if is_followed else (_CUT, _CUT))
        (yes, one), (no, zero) = sides
        both = Group(*head, BREAK, Group("(", yes, ")"), BREAK, Group("(", no, ")"), indent=2)
        return both, Group("[", one, ",", BREAK, zero, "]", indent=1)

    def _step(self, op: Op, wires: _Wires) -> Document:
        if not isinstance(op, Apply):
            return _free(wires.names.pop(getattr(op, "bit", -1)))
        spec, first = op.gate.spec, op.wires[0] if op.wires else None
        if spec.role in ("term", "discard") and first is not None:
            return _free(wires.names.pop(first))
        for wire in op.wires[len(spec.inputs) :]:
            wires.names[wire] = self.name("", wire)
        if spec.role == "init" and first is not None:
            return Group(Word("init", "keyword"), " tt " if spec.value else " ff ", Word(wires.names[first], "label"))
        names = [wires.names[wire] for wire in (*[wire for wire, _ in op.controls], *op.wires)]
        for wire in op.wires:
            wires.known.pop(wire, None)
        ended = [part for wire in op.wires[len(spec.outputs) :] for part in (" ", _free(wires.names.pop(wire)))]
        return Group(Word(controlled_name(op), "constant"), "(", _listed(names), ")", *ended)


def _is_followed(op: Op, wires: _Wires) -> bool:
    """False at a lift that was sampled or chosen, on its other side, of which the tree says nothing."""
    return not isinstance(op, DynLift) or op.outcome in (None, wires.known[op.bit])


def _last_answer(run: GateRun, wires: _Wires) -> bool | None:
    return wires.known.get(getattr(run.steps[-1], "bit", -1))


def _is_only_discarded(steps: list[Op], index: int) -> bool:
    """Whether this measures a qubit only to throw the bit away, as `discard` does. The two steps are one `free`."""
    name, *wires = _signature(steps[index])
    if name != "Meas":
        return False
    later = (_signature(op) for op in islice(steps, index + 1, None))
    return next((each for each in later if wires[0] in each[1:]), None) == ("Discard", *wires)


def _measurement(steps: list[Op], index: int, wires: _Wires) -> tuple[int, int | None]:
    """How many steps make a measurement here, and the wire that it measures, if there is one."""
    op = steps[index]
    if not isinstance(op, Apply):  # a bit that was an input, or was worked out, is measured when it is lifted
        bit = getattr(op, "bit", -1)
        return 0, None if bit in wires.known else bit
    match [_signature(each) for each in steps[index : index + 4]]:
        case [("Init0", copy), ("CNOT", wire, target), ("Meas", measured), ("", lifted)] if (
            copy == target == measured == lifted
        ):
            return 4, int(wire)  # `peek`
    return 1, op.wires[0] if op.gate.spec.role == "measure" else None


def _signature(op: Op) -> tuple[str | int, ...]:
    if isinstance(op, Apply):
        return controlled_name(op), *op.wires, *[wire for wire, _ in op.controls]
    return "", getattr(op, "bit", -1)


def _free(name: str) -> Document:
    return Group(Word("free", "keyword"), " ", Word(name, "label"))


def _listed(names: list[str]) -> Document:
    return Group(*[part for name in names for part in (Word(","), BREAK, Word(name, "label"))][2:], fills=True)


def _result(leaf: Leaf, wires: _Wires) -> Document:
    words = []
    for piece in leaf.result[:200]:
        if isinstance(piece, Condition):
            piece = str(piece.restrict(wires.known).constant)
        words.append(piece if isinstance(piece, str) else wires.names[piece])
    text = "".join(words)
    has_data = re.search(r"\b(?!True|False)[A-Z]\w* ", text)  # then its brackets are not all those of pairs
    signs = r"\bTrue\b|\bFalse\b|\(\)" + ("" if has_data else "|[()]")
    spelt = re.sub(signs, lambda found: _SPELLINGS[found[0]], text).split(" ")
    return Group(
        *[part for word in spelt for part in (BREAK, Word(word))][1:], *[_CUT] * (len(leaf.result) > 200), fills=True
    )
