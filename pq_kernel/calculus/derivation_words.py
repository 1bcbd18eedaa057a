"""A derivation from the second checker, in words for the renderer."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from pq_kernel.calculus.binding_forms import Parts, separated
from pq_kernel.calculus.term_printer import PAPERS, TermPrinter
from pq_kernel.core import Term, Var
from pq_kernel.render.judgments.derivation_picture import DerivationPicture
from pq_kernel.render.judgments.inferences import Inference
from pq_kernel.render.notation.documents import BREAK, Document, Group, Role, Word, one_line, text_of, width_of
from pq_kernel.verify.observing.derivation_tree import Assumption, Derivation

_SHORT_TERM = 34  # a longer one has its bodies left to the premises
_LONGEST_TERM = 60
_LONGEST_TYPE = 160
_SHORT_CONTEXT = 14  # a longer parameter context is given a name
_MOST_LINEAR = 24
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FAULTS = {
    "used twice": "more than one premise needs `{}`, but a split gives a linear variable to only one",
    "never used": "a premise is given `{}` and does not use it, but only a parameter may be left over",
    "used in one arm but not in another": "every arm is given the same linear context, but one does not use `{}`",
    "captured by a lift": "its premise needs `{}`, but under a `lift` the context may hold only parameters",
    "used by an earlier statement": "an earlier statement has taken `{}` out of the context",
}


def derivation_picture(derivation: Derivation, title: str, view: str) -> DerivationPicture:
    nodes = [derivation]
    for node in nodes:
        nodes += node.premises
    writer = _Writer(any([node.parameters for node in nodes]))
    for node in nodes:
        writer.printer.names.tell_apart([each.var for each in (*node.parameters, *node.linear)])
    root = writer.inference(derivation, set())
    if writer.has_parameters:
        notes = ["In Φ; Γ ⊢ M : A, premises share the parameters Φ and split the linear context Γ."]
    else:
        notes = ["In Γ ⊢ M : A, the premises of each rule split the linear context Γ."]
    if any([node.is_folded for node in nodes]):
        notes.append("Premises are folded at ⋮. `depth=` says how many levels to unfold, or `all`.")
    return DerivationPicture(root, writer.definitions, writer.faults, view, title, notes)


class _Writer:
    def __init__(self, has_parameters: bool) -> None:
        self.has_parameters = has_parameters
        self.printer = TermPrinter(PAPERS)
        self.definitions: list[Document] = []
        self.faults: list[str] = []
        self._contexts: dict[tuple[tuple[Var, str], ...], Word] = {}

    def inference(self, node: Derivation, blamed: set[Var]) -> Inference:
        """`blamed` are the variables that the rule below cannot share out."""
        names, own = self.printer.names, {var for var, _ in node.faults}
        for var, why in node.faults:
            reason = _FAULTS.get(why, f"`{{}}` is {why}").format(names.of(var))
            self.faults.append(f"The split breaks at ({node.rule}): {reason}.")
        context: Parts = [self._parameters(node.parameters), ";", BREAK] if self.has_parameters else []
        linear = node.linear[:_MOST_LINEAR]
        context.append(self._assumptions(linear, "linear", blamed | own, len(linear) < len(node.linear)))
        subject = self._term(node.term)

        def judgment(type: Document) -> Document:
            claim = Group("⊢ ", subject, BREAK, ": ", type, indent=2)
            return Group(Group(*context, fills=True), BREAK, claim, indent=2)

        type = self._type(node.type)
        premises = [self.inference(premise, own) for premise in node.premises]
        remark = f"lifts {', '.join([names.of(var) for var in node.lifted])}" if node.lifted else ""
        inference = Inference(judgment(type), node.rule, premises, remark, node.is_folded, bool(node.faults))
        if node.wanted is not None and _text(wanted := self._type(node.wanted)) != _text(type):
            mentioned = {word.text for word in (*one_line(wanted), *one_line(type))}
            known = [each for each in node.known if names.of(each[0]) in mentioned]
            remark = ", ".join([f"{names.of(var)} = {_text(self._type(value))}" for var, value in known])
            return Inference(judgment(wanted), "conv", [inference], remark if len(remark) <= _SHORT_TERM else "")
        return inference

    def _term(self, term: Term) -> Document:
        self.printer.has_cut = False
        whole = self.printer.fitted(term, _SHORT_TERM)
        if not self.printer.has_cut and width_of(whole) <= _SHORT_TERM:
            return whole
        return self.printer.fitted(term, _LONGEST_TERM, shows_bodies=False)

    def _type(self, type: Term) -> Document:
        return self.printer.fitted(type, _LONGEST_TYPE)

    def _assumptions(
        self, context: Sequence[Assumption], role: Role, blamed: set[Var], goes_on: bool = False
    ) -> Document:
        """Neighbours of one type share it, as in `a, b : Qubit`."""
        entries: list[Document] = []
        typed = [(each.var, self._type(each.type)) for each in context]
        for _, run in groupby(typed, lambda entry: (_text(entry[1]), entry[0].name == "_")):
            variables, types = zip(*run, strict=True)
            if variables[0].name == "_" and role == "parameter" and variables[0].span is None:  # a constraint
                entries.append(types[0])
                continue
            words = [Word(self.printer.names.of(var), "fault" if var in blamed else role) for var in variables]
            entries.append(Group(*separated(list(words)), " : ", types[0], fills=True))
        return Group(*separated(entries + [Word("…")] * goes_on), fills=True) if entries else Word("∅", "muted")

    def _parameters(self, context: Sequence[Assumption]) -> Document:
        written = self._assumptions(context, "parameter", set())
        if width_of(written) <= _SHORT_CONTEXT:
            return written
        key = tuple([(each.var, _text(self._type(each.type))) for each in context])
        if key not in self._contexts:
            start = next((size for size in range(len(key), 0, -1) if key[:size] in self._contexts), 0)
            name = Word("Φ" + str(len(self._contexts) + 1).translate(_SUBSCRIPTS), "parameter")
            earlier: Parts = [self._contexts[key[:start]], ", "] if start else []
            self.definitions.append(
                Group(name, " = ", *earlier, self._assumptions(context[start:], "parameter", set()))
            )
            self._contexts[key] = name
        return self._contexts[key]


def _text(document: Document) -> str:
    return text_of(one_line(document))
