"""Naming a measured argument for the user, as in `length (filter id (map measure qs))`.

The type of `filter` mentions its argument, and a type may not mention a term that lifts. It may mention a variable, so
the term is checked again as `let bs = map measure qs in length (filter id bs)`. The `let` goes round the outermost call
that is sure to work the argument out, once. If the type of that call still mentions the name, the user must choose one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.core import NoDynLift, Term
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.effects import effect_inference
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.semantic_values import Value

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

PREFIX = "%measured"


class MentionedArgument(NamedTuple):
    """One that a type mentions, and that may lift."""

    call: Span  # the outermost one
    expr: surface.Expr
    term: Term


def around(call: Span | None, inner: Span) -> Span:
    """The call, unless it is left over from some other expression."""
    return call if call and call.start <= inner.start and inner.end <= call.end else inner


def note(el: Elaborator, call: Span | None, expr: surface.Expr, term: Term) -> None:
    if call and el.strict and isinstance(term, NoDynLift) and around(call, expr.span) != expr.span:
        el.record(el.mentioned_arguments, MentionedArgument(call, expr, term))


def lifting(el: Elaborator) -> dict[Span, list[surface.Expr]]:
    """The arguments that do lift, by their outermost call, in the order of evaluation."""
    found: dict[Span, list[surface.Expr]] = {}
    for call, expr, term in el.mentioned_arguments:
        try:
            effect_inference.forbid_lifts(term, expr.span)
        except PQError:
            found.setdefault(call, []).append(expr)
    return found


def with_names(el: Elaborator, call: surface.Expr, expected: Value | None) -> Typed:
    outer, arguments = el.argument_names, el.strategy.named_first[call.span]
    el.argument_names = outer | {
        each.span: surface.Name(each.span, f"{PREFIX}{number}") for number, each in enumerate(arguments, len(outer) + 1)
    }
    bindings: list[surface.Binding | surface.Definition] = [
        surface.Binding(each.span, surface.VariablePattern(each.span, el.argument_names[each.span].text), each)
        for each in arguments
    ]
    try:
        term, type = el.by_rule(surface.Let(call.span, bindings, call), expected)
    finally:
        el.argument_names = outer
    if el.is_function(type, under_bang=True):  # nothing says whether it is to be measured once, or at each use
        raise type_errors.VariableEscapes(call.span, PREFIX, "").error()
    return term, type
