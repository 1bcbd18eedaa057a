"""The note for a call that stays in front of a `lift` for the sake of a type, though no qubit is in sight."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Var
from pq_kernel.source import Span
from pq_kernel.typecheck.effects.delay_notes import quoted
from pq_kernel.typecheck.normalise.semantic_values import Value, as_variable
from pq_kernel.typecheck.rules.spending import spent_without_a_wire

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def sharing_notes(el: Elaborator) -> list[tuple[Span, str]]:
    notes = []
    for term, span, facts in el.kept_in_front:
        with el.solver.under(facts):
            spent = spent_without_a_wire(el, term)
        if spent is not None:
            notes.append((span, _in_place(span, *spent)))
    for reuse in el.given_up:
        if reuse.mentions and reuse.suspended:
            notes.append((reuse.mentions[0], _in_callee(reuse.mentions[0], reuse.suspended)))
    return notes


def _in_place(span: Span, var: Var, linear: Value) -> str:
    if generic := as_variable(linear):
        reason, remedy = f"`{generic.name}` may be a qubit", f"assume `Parameter {generic.name}` in the signature"
    else:
        reason = "a function with no `!` cannot be called again"
        remedy = "write a `!` on that function's type, as in `!(Unit -> Bool)`"
    return (
        f"{_line(span)}: `{quoted(span)}` uses `{var.name}` just once, and every use of the whole shares that result, "
        f"since {reason}.\n"
        f"To run it at every use, {remedy}.\n"
        "To run it once, name the result in a `let` further out."
    )


def _in_callee(mention: Span, suspended: Span) -> str:
    return (
        f"{_line(mention)}: `{mention.text}` is given something that it cannot use twice. So `{quoted(suspended)}` "
        f"({_line(suspended)}) uses it just once, and every use of the whole shares that result."
    )


def _line(span: Span) -> str:
    return f"{span.source.name}, line {span.line}"
