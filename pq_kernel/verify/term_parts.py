"""The second checker's own walks over core terms."""

from __future__ import annotations

from collections.abc import Iterator

from pq_kernel import core
from pq_kernel.core import Term


def split_call(term: Term) -> tuple[Term, list[core.App]]:
    applications = []
    while isinstance(term, core.App):
        applications.append(term)
        term = term.function
    return term, applications[::-1]


def running_parts(term: Term) -> Iterator[Term]:
    """A term and all inside it, apart from shapes, what is erased, and the types that are never worked out."""
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        match term:
            case core.App():
                pending += [term.function] if term.mode.erased else [term.function, term.argument]
            case core.Pair():
                pending += term.left, term.right
            case core.Match():
                pending += term.scrutinees + [arm.body for arm in term.arms]
            case core.Let():
                pending += term.value, term.body
            case core.LetRec():
                pending += [term.body, *[value for _, value in term.bindings]]
            case core.Lam() | core.Suspend() | core.Force() | core.NoDynLift() | core.Drop():
                pending.append(term.body)
            case core.Sigma() if not term.dependent:
                pending += term.var.type, term.body
