"""How lambdas, `let`, matches and their patterns are written."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.calculus.type_forms import ARROW, BINDER, Printed, is_universe, sides
from pq_kernel.core import Mode, Term
from pq_kernel.core.match_forms import match_form
from pq_kernel.render.notation.documents import BREAK, Document, Group, Word
from pq_kernel.verify.conversion.reduction import bound_by

if TYPE_CHECKING:
    from pq_kernel.calculus.term_printer import TermPrinter

Parts = list[Document | str]


def keyword(text: str) -> Word:
    return Word(text, "keyword")


def separated(documents: list[Document], separator: str = ",") -> Parts:
    return [part for document in documents for part in (separator, BREAK, document)][2:]


def function(printer: TermPrinter, term: core.Lam, depth: int) -> Printed:
    papers, binders = printer.notation.as_papers, []
    body: Term = term
    with ExitStack() as scope:
        while isinstance(body, core.Lam) and printer.is_shown(body.mode):
            binders.append(_parameter(printer, body, depth))
            scope.enter_context(printer.names.binding([body.var]))
            body = body.body
        rest = printer.body(body, depth)
    head = Group("λ" if papers else "\\", *separated(binders, ""), "." if papers else " ->", indent=1, fills=True)
    return Group(head, BREAK, rest, indent=2), BINDER


def _parameter(printer: TermPrinter, term: core.Lam, depth: int) -> Document:
    name, mode = printer.binder(term.var), term.mode
    if printer.notation.as_papers or (not printer.notation.shows_types and mode is not Mode.INSTANCE):
        return Group("{", name, "}") if mode is Mode.IMPLICIT else name
    type = printer.at(BINDER, term.var.type, depth)
    if mode is Mode.FORALL and is_universe(term.var.type):
        return Group(Word("@", "inserted"), name)
    inside: Parts = [type] if term.var.name == "_" and mode is not Mode.EXPLICIT else [name, " : ", type]
    opening, closing = ("@(", ")") if mode.erased else ("(", ")") if mode is Mode.EXPLICIT else ("{", "}")
    if mode is Mode.EXPLICIT:
        return Group(opening, *inside, closing)
    return Group(Word(opening, "inserted"), *inside, Word(closing, "inserted"))


def is_binding(term: Term) -> bool:
    is_match = isinstance(term, core.Match) and match_form(term) not in ("if", "case")
    return is_match or isinstance(term, core.Let | core.LetRec | core.Drop)


def bindings(printer: TermPrinter, term: Term, depth: int) -> Printed:
    """A run of `let`s, one to a line."""
    lines: Parts = []
    with ExitStack() as scope:
        while is_binding(term) and (not lines or (depth > 0 and printer.shows_bodies)):
            line, term = _binding(printer, term, depth, scope)
            lines += [Group(*line, " ", keyword("in")), BREAK] if line else []
            depth -= 1
        return Group(*lines, printer.body(term, depth + 1)), BINDER


def _binding(printer: TermPrinter, term: Term, depth: int, scope: ExitStack) -> tuple[Parts, Term]:
    def equation(start: str, left: Document, value: Term) -> Document:
        return Group(keyword(start), " ", left, " =", BREAK, printer.at(BINDER, value, depth), indent=4)

    line: Parts
    if isinstance(term, core.LetRec):
        scope.enter_context(printer.names.binding([var for var, _ in term.bindings]))
        starts = ["let rec", *["and"] * (len(term.bindings) - 1)]
        rows = zip(starts, term.bindings, strict=True)
        return separated([equation(start, printer.binder(var), value) for start, (var, value) in rows], ""), term.body
    if isinstance(term, core.Drop):
        return [keyword("drop"), " ", printer.at(BINDER, core.Local(term.var), depth)], term.body
    if isinstance(term, core.Let):
        if isinstance(term.body, core.Drop) and term.body.var is term.var and printer.notation.as_papers:
            return [keyword("drop"), " ", printer.at(ARROW, term.value, depth)], term.body.body
        is_shown = printer.is_shown(Mode.FORALL if term.var.erased else Mode.EXPLICIT)
        line = [equation("let", printer.binder(term.var), term.value)] if is_shown else []
        scope.enter_context(printer.names.binding([term.var]))
        return line, term.body
    assert isinstance(term, core.Match)
    [arm] = term.arms
    line = [equation("let", pattern(printer, arm.patterns[0]), term.scrutinees[0])]
    scope.enter_context(printer.names.binding(bound_by(arm.patterns)))
    return line, arm.body


def match(printer: TermPrinter, term: core.Match, depth: int) -> Printed:
    subjects = separated([printer.at(ARROW, scrutinee, depth) for scrutinee in term.scrutinees])
    if match_form(term) == "if":
        no, yes = [printer.body(side, depth) for side in sides(term)]
        arms = BREAK, keyword("then"), " ", yes, BREAK, keyword("else"), " ", no
        return Group(keyword("if"), " ", *subjects, *arms, indent=2), BINDER
    rows: list[Document] = []
    for arm in term.arms:
        with printer.names.binding(bound_by(arm.patterns)):
            body = printer.body(
                arm.body, depth, BINDER if arm is term.arms[-1] or not _ends_in_case(arm.body) else ARROW
            )
        left = Group(*separated([pattern(printer, each) for each in arm.patterns]), fills=True)
        rows.append(Group(left, " →" if printer.notation.as_papers else " ->", BREAK, body, indent=2))
    head = Group(keyword("case"), " ", *subjects, " ", keyword("of"), indent=5, fills=True)
    return Group(head, BREAK, *separated(rows, ";"), indent=2), BINDER


def _ends_in_case(term: Term) -> bool:
    """Whether the arms that follow it would read as its own."""
    while not (isinstance(term, core.Match) and match_form(term) == "case"):
        if isinstance(term, core.Match):
            term = sides(term)[0] if len(term.arms) == 2 else term.arms[0].body
        elif isinstance(term, core.Lam | core.Let | core.LetRec | core.Drop | core.NoDynLift):
            term = term.body
        else:
            return False
    return True


def pattern(printer: TermPrinter, part: core.Pattern, is_nested: bool = False) -> Document:
    if isinstance(part, core.PVar):
        return printer.binder(part.var)
    if isinstance(part, core.PNat):
        return Word(str(part.value))
    if isinstance(part, core.PPair):
        items: list[Document] = []
        while isinstance(part, core.PPair):
            items.insert(0, pattern(printer, part.right))
            part = part.left
        return Group("(", *separated([pattern(printer, part), *items]), ")", indent=1, fills=True)
    assert isinstance(part, core.PCon)
    name, fields = part.constructor.name.lstrip("%"), [pattern(printer, field, True) for field in part.fields]
    if part.constructor.library and name == "VNil":
        return Word("[]")
    parts: Parts = [Word(name, "constant"), *[each for field in fields for each in (" ", field)]]
    if part.constructor.library and name == "VCons":
        parts = [fields[0], " :: ", fields[1]]
    return Group("(", *parts, ")") if is_nested and fields else Group(*parts)
