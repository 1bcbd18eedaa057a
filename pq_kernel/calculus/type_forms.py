"""How function types, pair types and lifted types are written."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Mode, Term
from pq_kernel.core.builtins import TYPE
from pq_kernel.core.match_forms import match_form
from pq_kernel.render.notation.documents import BREAK, Document, Group, Word

if TYPE_CHECKING:
    from pq_kernel.calculus.term_printer import TermPrinter

# How tightly a form binds. Operators lie between `ARROW` and `BANG`, by their fixities.
BINDER, ARROW, OPERATOR, PRODUCT, BANG, APPLICATION, ATOM = 0, 1, 2, 7, 10, 11, 12
Printed = tuple[Document, int]


def is_universe(term: Term) -> bool:
    return isinstance(term, core.Ref) and term.target is TYPE


def sides(term: core.Match) -> tuple[Term, Term]:
    """The arms of an `if`, for False and for True."""
    first = term.arms[0].patterns[0]
    bodies = term.arms[0].body, term.arms[1].body
    return bodies if isinstance(first, core.PCon) and first.constructor.name == "False" else (bodies[1], bodies[0])


def is_lifted(term: Term) -> bool:
    """Whether it is `u {A} {B}`."""
    is_choice = isinstance(term, core.Match) and match_form(term) == "if" and is_universe(term.type)
    return is_choice and isinstance(term, core.Match) and isinstance(term.scrutinees[0], core.Local)


def lifted_type(printer: TermPrinter, term: core.Match, depth: int) -> Printed:
    arms = [part for side in sides(term) for part in (BREAK, Group("{", printer.at(BINDER, side, depth), "}"))]
    return Group(printer.at(ATOM, term.scrutinees[0], depth), *arms, indent=2), APPLICATION


def function_type(printer: TermPrinter, term: core.Pi, depth: int) -> Printed:
    papers, var = printer.notation.as_papers, term.var
    domain = printer.at(BINDER if term.dependent or term.mode is not Mode.EXPLICIT else OPERATOR, var.type, depth)
    with printer.names.binding([var] if term.dependent else []):
        body = printer.at(ARROW, term.body, depth)
    named: list[Document | str] = [printer.binder(var), " : ", domain]
    result = term.body
    while isinstance(result, core.Pi):
        result = result.body
    arrow = " ->" if not papers else " →" if is_universe(result) else " ⊸"
    head: list[Document | str]
    if term.mode is Mode.FORALL:
        bound = named[:1] if is_universe(var.type) else ["(", *named, ")"]
        head = ["∀", *bound, "."] if papers else [Word("forall", "keyword"), " ", *bound, " ->"]
    elif term.mode is Mode.IMPLICIT:
        head = ["{", *named, "}", arrow]
    elif term.mode is not Mode.EXPLICIT:
        head = [domain, " ⇒" if papers else " =>"]
    else:
        head = ["(", *named, ")", arrow] if term.dependent else [domain, arrow]
    return Group(*head, BREAK, body, fills=True), ARROW


def pair_type(printer: TermPrinter, term: core.Sigma, depth: int) -> Printed:
    times, body = " ⊗" if printer.notation.as_papers else " *", term.body
    if not term.dependent:
        left, right = printer.at(PRODUCT, term.var.type, depth), printer.at(PRODUCT + 1, body, depth)
        return Group(left, times, BREAK, right, fills=True), PRODUCT
    domain = printer.at(BINDER, term.var.type, depth)
    with printer.names.binding([term.var]):
        if is_lifted(body) and isinstance(body, core.Match) and getattr(body.scrutinees[0], "var", None) is term.var:
            return lifted_type(printer, body, depth)
        right = printer.at(PRODUCT, body, depth)
    return Group("(", printer.binder(term.var), " : ", domain, ")", times, BREAK, right, fills=True), ARROW
