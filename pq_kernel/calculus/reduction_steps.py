"""A trace of a reduction, in words and circuits for the renderer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pq_kernel.calculus.reduction_traces import MOST_QUBITS, Bounds, Moment, Problem, Trace
from pq_kernel.calculus.term_printer import ELLIPSIS, Notation, Redex, TermPrinter
from pq_kernel.circuit.ops import Apply, DynLift, Op
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.core import Ref, Term
from pq_kernel.core.paper_forms import paper_form
from pq_kernel.interpret.configurations import Appended, LabelledCircuit
from pq_kernel.interpret.evaluation_contexts import frames
from pq_kernel.interpret.runtime_terms import BoxedCircuit, WireLabel, labels_in, spine, target_of
from pq_kernel.render.judgments.branch_gates import gate_text
from pq_kernel.render.judgments.reduction_picture import ReductionPicture
from pq_kernel.render.judgments.reduction_rows import ReductionBranch, ReductionRow
from pq_kernel.render.notation import reals
from pq_kernel.render.notation.documents import BREAK, Document, Group, Word
from pq_kernel.render.states.drawn_state import ket_of

_LONGEST_TERM = 480
_MOST_FRAMES = 16
_MOST_NAMED = 3  # operations in the caption of one step
_MOST_AMPLITUDES = 16
_CUTS = {
    "steps": "The reduction goes on. `steps=` shows more of it.",
    "work": "The rest is too much work to do one step at a time.",
    "qubits": f"A state of more than {MOST_QUBITS} qubits is not shown. Leave out `view=state` to see the circuit.",
}


def reduction_picture(trace: Trace, problem: Problem, bounds: Bounds, title: str) -> ReductionPicture:
    writer = _Writer(bounds.with_states)
    only = trace.branches[0] if len(trace.branches) == 1 and not trace.has_more_branches else None
    starts_plainly = only is not None and only.moments and not only.moments[0].configuration.circuit.outcomes
    root = writer.worded(only if only and starts_plainly else trace, None, 1.0)
    notes = []
    if problem.inputs.types:
        notes.append("It is applied to new wires" + (", which start in |0⟩." if writer.has_numbers else "."))
    if problem.statements:
        notes.append("It starts from the circuit so far, with each variable replaced by its value.")
    if writer.has_library:
        notes.append("A call of the library is one step. `library=on` steps into it.")
    if writer.printer.has_cut:
        notes.append("Long terms are cut at `…`.")
    return ReductionPicture(root, title, [*notes, *writer.cuts])


class _Writer:
    def __init__(self, with_states: bool) -> None:
        self.with_states = self.has_numbers = with_states
        self.printer = TermPrinter(Notation(as_papers=True, wire_names=with_states))
        self.has_library = False
        self.cuts: dict[str, None] = {}
        self._drawn: set[BoxedCircuit] = set()

    def worded(self, trace: Trace, before: Moment | None, chance: float | None) -> ReductionBranch:
        heading = self._heading(trace, before, chance)
        rows, previous = [], before
        for moment in trace.moments:
            rows.append(self._row(moment, previous))
            previous = moment
        ending = ""
        if trace.ending == "error":
            ending = f"error: {trace.error}"
        elif trace.ending in _CUTS:
            ending, self.cuts[_CUTS[trace.ending]] = "…", None
        elif trace.ending == "value":
            is_sure = trace.probability is None or trace.probability > 1 - 1e-12
            ending = "a value" + ("" if is_sure else f", reached with probability {_chance(trace.probability)}")
        if trace.has_more_branches:
            self.cuts["Some branches are left out. `branch=` chooses one, and `branches=` shows more."] = None
        branches = [self.worded(each, previous, trace.probability) for each in trace.branches]
        return ReductionBranch(heading, rows, ending, branches, trace.has_more_branches)

    def _heading(self, trace: Trace, before: Moment | None, chance: float | None) -> str:
        if not trace.moments:
            return ""
        first, known = trace.moments[0], before.configuration.circuit.outcomes if before else {}
        said = [f"{u} = {int(v)}" for u, v in first.configuration.circuit.outcomes.items() if u not in known]
        if first.state:
            measured = first.state.measured[len(before.state.measured) if before and before.state else 0 :]
            if len(measured) > len(said):
                said = [f"{self._wire(wire)} gives {int(value)}" for wire, value in measured] + said
        said = said if len(said) <= 8 else [*said[:4], "…", *said[-3:]]
        if said and trace.probability is not None and chance:
            self.has_numbers = True
            said.append(f"with probability {_chance(trace.probability / chance)}")
        return ", ".join(said)

    @staticmethod
    def _wire(wire: int) -> str:
        return f"ℓ{wire}" if 0 <= wire < 1 << 32 else "a wire inside the box"

    def _row(self, moment: Moment, before: Moment | None) -> ReductionRow:
        circuit = moment.configuration.circuit
        added = circuit.entries[len(before.configuration.circuit.entries) :] if before else circuit.entries
        term = self._term(moment)
        boxes = [boxed for boxed in self.printer.boxes if boxed not in self._drawn and boxed.box is not None]
        self._drawn.update(boxes)
        rule, detail = self._rule(before, added) if before else ("", "")
        self.has_library |= rule == "library"
        definitions = [(boxed.name, _box_tree(boxed)) for boxed in boxes]
        if self.with_states:
            return ReductionRow(rule, detail, self._closure(moment, term), None, definitions)
        is_new = bool(added) or (before is None and bool(circuit.inputs))
        return ReductionRow(rule, detail, term, _tree(circuit) if is_new else None, definitions)

    def _rule(self, before: Moment, added: Sequence[Appended]) -> tuple[str, str]:
        """The name of the step, and what it has done."""
        redex, rule = before.configuration.term, before.rule
        if rule == "library":
            _give_site(added, redex)
            rule = paper_form(redex) or rule
        target = target_of(redex)
        name = target.name.lstrip("%") if target and rule in ("def", "library") else ""
        written = [self._operation(entry) for entry in added[:_MOST_NAMED]]
        listed = "; ".join(written) if len(added) <= _MOST_NAMED else f"{len(added):,} operations"
        return rule, ": ".join(filter(None, (name, listed)))

    def _operation(self, entry: Appended) -> str:
        inputs, outputs = [[self.printer.label(each).text for each in side] for side in (entry.inputs, entry.outputs)]
        if isinstance(entry.op, DynLift):
            return f"lift({inputs[0]}) ⇒ {entry.op.name}"
        call = f"{_name(entry)}({_listed(inputs)})"
        if self.with_states and inputs:
            return call
        return f"{call} → {outputs[0] if len(outputs) == 1 else f'({_listed(outputs)})'}"

    def _term(self, moment: Moment) -> Document:
        _, term, context = moment.configuration
        term = Redex(term) if moment.rule else term
        kept, around = {term} if moment.rule else set[Term](), frames(context)
        for frame in around:
            kept.add(term := frame.filled(term))
            if len(kept) > _MOST_FRAMES and len(around) > 2 * _MOST_FRAMES:
                self.printer.has_cut = True
                return Group(ELLIPSIS, " ", self.printer.fitted(term, _LONGEST_TERM, kept), " ", ELLIPSIS)
        return self.printer.fitted(term, _LONGEST_TERM, kept)

    def _closure(self, moment: Moment, term: Document) -> Document:
        """[Q, L, M], and then the values of the bits."""
        state = moment.amplitudes
        assert state is not None
        qubits, bits = state.qubits, [f"{name} = {value}" for name, value in state.bits.items()]
        pieces = ket_of(state.ket, len(qubits)).at_most(_MOST_AMPLITUDES).pieces() if qubits else ["1"]
        ket = Group(*[part for piece in pieces for part in (BREAK, Word(piece, "parameter"))][1:], fills=True)
        register = Group("|", Word(" ".join(qubits), "label"), "⟩")
        closure = Group("[", Group(ket, ",", BREAK, register, fills=True), ",", BREAK, term, "]", indent=1)
        return Group(closure, BREAK, Word(f"where {', '.join(bits)}", "muted"), fills=True) if bits else closure


def _give_site(added: Sequence[Appended], call: Term) -> None:
    """As in a compiled program, the gates of one call of the library have its place, by which a `peek` is drawn."""
    head = spine(call)[0]
    for entry in added:
        if isinstance(entry.op, Apply) and isinstance(head, Ref):
            entry.op.gate.site = head.span


def _name(entry: Appended) -> str:
    return gate_text(entry.op.gate) if isinstance(entry.op, Apply) else entry.name


def _listed(names: list[str]) -> str:
    return ", ".join(names if len(names) <= 5 else [*names[:2], "…", names[-1]])


def _chance(probability: float | None) -> str:
    return reals.probability(round(probability or 0, 14))


def _tree(circuit: LabelledCircuit) -> Tree:
    return _labelled(circuit.ops, circuit.inputs, circuit.outputs)


def _box_tree(boxed: BoxedCircuit) -> Tree:
    assert boxed.box is not None
    return _labelled(boxed.box.ops, labels_in(boxed.input), labels_in(boxed.output))


def _labelled(ops: Sequence[Op], inputs: Sequence[WireLabel], outputs: Sequence[WireLabel]) -> Tree:
    names: Mapping[int, str] = {int(label.wire): label.name for label in inputs}
    ends = {int(label.wire): label.name for label in outputs}
    segment = Segment(ops, Leaf(("()",), ends))
    return Tree(tuple([label.wire for label in inputs]), lambda: segment, lambda: segment, names)
