"""Core terms as documents. Start at `TermPrinter.fitted`."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from pq_kernel import core
from pq_kernel.calculus import binding_forms, type_forms
from pq_kernel.calculus.binding_forms import Parts, keyword, separated
from pq_kernel.calculus.type_forms import APPLICATION, ATOM, BANG, BINDER, OPERATOR, Printed
from pq_kernel.calculus.variable_names import VariableNames
from pq_kernel.core import Mode, Term, Var
from pq_kernel.core.builtins import CIRC, DERIVED, QCHAN
from pq_kernel.core.paper_forms import boxed_gate, paper_form, renamed_type
from pq_kernel.interpret.runtime_terms import BoxedCircuit, Unrolled, WireLabel, spine
from pq_kernel.render.notation.documents import BREAK, Document, Group, Role, Word, width_of
from pq_kernel.syntax.tokens import SYMBOLIC_NAMES
from pq_kernel.verify.observing.type_questions import SHAPE_OF

ELLIPSIS = Word("…", "muted")
_DEPTHS = (200, 60, 30, 20, 14, 10, 8, 6, 5, 4, 3, 2, 1)
_LONGEST_NUMERAL = 40
_SPELLINGS = {
    f"{kind}{name}": sign
    for kind in ("nat", "real")
    for name, sign in {"Add": "+", "Sub": "-", "Mul": "*", "Pow": "^", "Eq": "==", "Less": "<"}.items()
}
_IN_PAPERS = {"applyChan": "apply", "unboxChan": "unbox"}
# The level of each of the library's operators, and those of its operands.
_FIXITIES = {"+": (6, 6, 7), "-": (6, 6, 7), "*": (7, 7, 8), "/": (7, 7, 8), "^": (8, 9, 8)}
_FIXITIES |= {"⊕": (6, 6, 7)}
_FIXITIES |= {"::": (5, 6, 5), "++": (5, 6, 5), **dict.fromkeys(("==", "/=", "<", "<=", ">", ">="), (4, 5, 5))}


class Notation(NamedTuple):
    """The papers have λ, ⊸ and ⊗, and leave out types and dictionaries. Otherwise all is shown, as it is typed."""

    as_papers: bool
    shows_implicit: bool = False
    shows_types: bool = True  # where all else is shown: the types of variables, and erased arguments
    wire_names: bool = False  # a label is named after its wire, so a gate gives back the label that it took


PAPERS, TYPES, EXPLICIT = Notation(True), Notation(False), Notation(False, shows_implicit=True)


class Redex(Term):
    """Round the part of a term that is to be marked."""

    __slots__ = ("body",)

    def __init__(self, body: Term) -> None:
        self.body = body


class _TooLong(Exception):
    pass


class TermPrinter:
    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.names = VariableNames()
        self.shows_bodies = True
        self.has_cut = False
        self.boxes: dict[BoxedCircuit, None] = {}  # those that have been printed
        self._kept: Container[Term] = ()
        self._room = 0

    def fitted(self, term: Term, most: int, kept: Container[Term] = (), shows_bodies: bool = True) -> Document:
        """As much of a term as `most` characters hold. It is cut from the leaves inwards, but never what is `kept`."""
        self.shows_bodies, self._kept = shows_bodies, kept
        for depth in [depth for depth in _DEPTHS if 4 * depth <= most]:
            self._room = most if depth > 1 else 100 * most
            try:
                document = self._settled(term, depth)
            except _TooLong:
                continue
            if width_of(document) <= most or depth == 1:
                return document
        self.has_cut = True
        return ELLIPSIS

    def _settled(self, term: Term, depth: int) -> Document:
        room = self._room
        while True:
            self.names.has_changed, self._room = False, room
            document = self.at(BINDER, term, depth + 1)
            if not self.names.has_changed:
                return document

    def is_shown(self, mode: Mode) -> bool:
        notation = self.notation
        return mode in (Mode.EXPLICIT, Mode.IMPLICIT) or (
            notation.shows_implicit and (notation.shows_types or not mode.erased)
        )

    def binder(self, var: Var) -> Word:
        return Word(self.names.of(var), "variable")

    def label(self, label: WireLabel) -> Word:
        is_bound = label.name[0] == "k"
        return Word(f"ℓ{label.wire}" if self.notation.wire_names and not is_bound else label.name, "label")

    def body(self, term: Term, depth: int, level: int = BINDER) -> Document:
        return self.at(level, term, depth if self.shows_bodies else 0)

    def at(self, level: int, term: Term, depth: int) -> Document:
        """A part of a term that has `depth` levels left, in brackets if it binds more loosely than `level`."""
        self._room -= 1
        if self._room < 0:
            raise _TooLong
        term = self._visible(term)
        depth -= term not in self._kept
        if depth <= 0 and term not in self._kept and not isinstance(term, core.Local | core.Ref | core.Lit | Unrolled):
            self.has_cut = True
            return ELLIPSIS
        document, own = self._printed(term, depth)
        return document if own >= level else Group("(", document, ")")

    def _visible(self, term: Term) -> Term:
        while True:
            if isinstance(term, core.Lam) and not self.is_shown(term.mode) or isinstance(term, core.NoDynLift):
                term = term.body
            elif isinstance(term, core.App) and not self.is_shown(term.mode):
                term = term.function
            elif isinstance(term, core.Shape) and (isinstance(term.body, core.Ref | core.Lit) or _is_type(term.body)):
                term = term.body
            elif isinstance(term, core.App) and (written := self._as_written(term)):
                term = written
            elif self.notation.as_papers and (meant := renamed_type(term)):
                term = meant
            else:
                return term

    def _as_written(self, term: core.App) -> Term | None:
        """A written `lift` has an inserted one under it, and a gate that is used as a circuit has a `box` round it."""
        form = paper_form(term)
        if form in ("lift", "numeral") and (self.notation.as_papers or isinstance(term.argument, core.Suspend)):
            return term.argument
        return boxed_gate(term.argument) if form == "gate" and self.notation.as_papers else None

    def _printed(self, term: Term, depth: int) -> Printed:
        match term:
            case Redex():
                inner = self.at(BINDER, term.body, depth + 1)
                return Group(Word("⟦", "bracket"), inner, Word("⟧", "bracket"), is_marked=True), ATOM
            case core.Local(var=WireLabel() as label):
                return self.label(label), ATOM
            case core.Local(var=var) if var.name == "_":  # evidence or a dictionary, which goes by its type
                return self._printed(var.type, depth)
            case core.Local(var=var):
                self.names.mention(var, self.names.of(var))
                return self.binder(var), ATOM
            case core.Lit(value=number):
                is_long = isinstance(number, int) and number > 10**_LONGEST_NUMERAL
                text = f"{number:.6g}" if isinstance(number, float) and len(repr(number)) > 8 else None
                return Word("(a huge number)" if is_long else text or repr(number)), ATOM if number >= 0 else 6
            case core.Ref() | core.App():
                return self._application(term, depth)
            case Unrolled():
                return Word(term.name, "variable"), ATOM
            case core.Force() | core.Suspend():
                word = Word("force" if isinstance(term, core.Force) else "lift", self._inserted)
                return Group(word, " ", self.at(ATOM, term.body, depth + 1)), APPLICATION
            case core.Shape():
                return Group(keyword("Sh"), "(", self.at(BINDER, term.body, depth + 1), ")"), ATOM
            case core.Pair():
                return self._tuple(term, depth), ATOM
            case core.Lam():
                return binding_forms.function(self, term, depth)
            case core.Pi():
                return type_forms.function_type(self, term, depth)
            case core.Sigma():
                return type_forms.pair_type(self, term, depth)
            case core.Bang():
                return Group("!", self.at(APPLICATION, term.type, depth)), BANG
            case core.Match() if type_forms.is_lifted(term):
                return type_forms.lifted_type(self, term, depth)
            case core.Match() if not binding_forms.is_binding(term):
                return binding_forms.match(self, term, depth)
        return binding_forms.bindings(self, term, depth)

    @property
    def _inserted(self) -> Role:
        return "inserted" if self.notation.shows_implicit else "keyword"

    def _tuple(self, term: Term, depth: int) -> Document:
        items: list[Document] = []
        while isinstance(term, core.Pair):
            items.insert(0, self.at(BINDER, term.right, depth))
            term = term.left
        return Group("(", *separated([self.at(BINDER, term, depth), *items]), ")", indent=1, fills=True)

    def _call(self, term: Term) -> tuple[Term, list[core.App]]:
        applications = []
        while isinstance(term := self._visible(term), core.App):
            applications.append(term)
            term = term.function
        return term, applications[::-1]

    def _application(self, term: Term, depth: int) -> Printed:
        head, applications = self._call(term)
        target = head.target if isinstance(head, core.Ref) else None
        written = [each.argument for each in applications if each.mode is Mode.EXPLICIT]
        if isinstance(target, BoxedCircuit) and target.gate:
            return self._printed(self._visible(target.gate), depth)
        if isinstance(target, BoxedCircuit):
            return self._boxed(target, depth), ATOM
        if target is SHAPE_OF:
            return Group(keyword("Sh"), "(", self.at(BINDER, written[0], depth), ")"), ATOM
        if target is DERIVED and applications:
            return self._printed(applications[0].argument, depth)
        if target in (CIRC, QCHAN) and target and len(written) == 2:
            ends = separated([self.at(BINDER, each, depth) for each in written])
            return Group(Word(target.name, "constant"), Group("(", *ends, ")", indent=1)), ATOM
        name = _name_of(target) if target else ""
        if self.notation.as_papers and target and target.library:
            name = "⊕" if name == "Either" and len(written) == 2 else _IN_PAPERS.get(name, name)
        if target and target.name.startswith("%instance ") and applications:
            name = f"instance[{name}]"
        if name == "[]" or (name == "::" and len(written) == 2):
            return self._vector(term, depth)
        is_operator = bool(name) and not (name[0].isalpha() or name[0] in "_(…" + SYMBOLIC_NAMES)
        # A method's dictionary follows its sign, as in `m +{Num Nat} n`, and says at which type it is used.
        extras = [each for each in applications[:-2] if not (each.mode.erased and getattr(target, "selects", None))]
        is_infix = [each.mode for each in applications[-2:]] == [Mode.EXPLICIT] * 2 and len(written) == 2
        if is_operator and target and is_infix and all([each.mode is Mode.INSTANCE for each in extras]):
            fixity = _FIXITIES.get(name) if target.library else None
            level, left, right = fixity or (OPERATOR, BANG, BANG)
            operands = self.at(left, written[0], depth), self.at(right, written[1], depth)
            sign = f" {name}", *[self._argument(each, depth) for each in extras]
            return Group(operands[0], *sign, BREAK, operands[1], fills=True), level
        if target:
            self.names.mention(target, name)
        role = self._inserted if name in ("unbox", "unboxChan") and self.notation.shows_implicit else "constant"
        parts: Parts = [
            Word(f"({name})" if is_operator else name, role) if target else self.at(APPLICATION, head, depth)
        ]
        for each in applications:
            parts += BREAK, self._argument(each, depth)
        return Group(*parts, indent=2, fills=True), APPLICATION if applications else ATOM

    def _argument(self, application: core.App, depth: int) -> Document:
        if application.mode is Mode.EXPLICIT:
            return self.at(ATOM, application.argument, depth)
        if application.mode.erased:
            return Group(Word("@", "inserted"), self.at(ATOM, application.argument, depth))
        return Group(Word("{", "inserted"), self.at(BINDER, application.argument, depth), Word("}", "inserted"))

    def _vector(self, term: Term, depth: int) -> Printed:
        """Its constructors' own type arguments would only repeat its length, so they are never shown."""
        items: list[Term] = []
        while True:
            head, applications = self._call(term)
            name = _name_of(head.target) if isinstance(head, core.Ref) else ""
            written = [each.argument for each in applications if each.mode is Mode.EXPLICIT]
            if name != "::" or len(written) != 2:
                break
            items, term = [*items, written[0]], written[1]
        level, shown = BINDER if name == "[]" else 6, []
        for index, item in enumerate(items):
            if index < 2 * depth or item in self._kept or (name == "[]" and index == len(items) - 1):
                shown.append(self.at(level, item, depth))
            elif shown[-1:] != [ELLIPSIS]:
                self.has_cut, shown = True, [*shown, ELLIPSIS]
        if name == "[]":
            return Group("[", *separated(shown), "]", indent=1, fills=True), ATOM
        return Group(*separated([*shown, self.at(5, term, depth)], " ::"), fills=True), 5

    def _boxed(self, boxed: BoxedCircuit, depth: int) -> Document:
        self.boxes[boxed] = None
        name = Word(boxed.name, "constant")
        if boxed.box is None:
            return name
        ends = self.at(BINDER, boxed.input, depth), name, self.at(BINDER, boxed.output, depth)
        return Group("(", *separated(list(ends)), ")", indent=1, fills=True)


def _is_type(term: Term) -> bool:
    return isinstance(term, core.Pi | core.Sigma) or isinstance(getattr(spine(term)[0], "target", None), core.DataType)


def _name_of(target: core.Global) -> str:
    if isinstance(target, core.Primitive):
        return _SPELLINGS.get(target.operation, target.name)
    if target.library and target.name in ("VNil", "VCons"):
        return "[]" if target.name == "VNil" else "::"
    if target.name.startswith("%instance "):
        return target.name.removeprefix("%instance ").rpartition("=> ")[2]
    return target.name.lstrip("%")
