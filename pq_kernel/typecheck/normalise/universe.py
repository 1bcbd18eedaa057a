"""Keeping `Type` from being used as a type like any other.

A function to types counts as a parameter, and does not use its argument. If a type variable could stand for `Type`, a
function `Qubit -> a` that holds or takes a real qubit could be mistaken for one.
"""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import App, Local, Ref, Term
from pq_kernel.core.builtins import TYPE
from pq_kernel.typecheck.normalise.semantic_values import Thunk
from pq_kernel.typecheck.normalise.term_traversal import unapply


def names_universe(term: Term | None) -> bool:
    """Whether a term is `Type`, or a name that was given to it, as by `K = Type`."""
    seen = set()
    while term not in seen:
        seen.add(term)
        if isinstance(term, Local) and isinstance(term.var.definition, Thunk):
            term = term.var.definition.term
        elif isinstance(term, Ref) and isinstance(term.target, core.Definition) and not term.target.library:
            term = term.target.front
        else:
            return isinstance(term, Ref) and term.target is TYPE
    return False


def gives_kind(term: Term) -> bool:
    """Whether a type may turn out to be `Type`, or a function to it."""
    match term:
        case Ref() | Local():
            return names_universe(term)
        case core.Pi() | core.Lam() | core.Suspend() | core.Force():
            return gives_kind(term.body)
        case core.Let():
            return gives_kind(term.value) or gives_kind(term.body)
        case core.LetRec():
            return any([gives_kind(part) for part in [*[value for _, value in term.bindings], term.body]])
        case core.Pair():
            return gives_kind(term.left) or gives_kind(term.right)
        case core.Match():
            return any([gives_kind(part) for part in [*term.scrutinees, *[arm.body for arm in term.arms]]])
        case App():
            head, applications = unapply(term)
            if isinstance(head, Ref) and isinstance(head.target, core.DataType):
                return False
            return any([gives_kind(part) for part in [head, *[a.argument for a in applications if not a.mode.erased]]])
    return False
