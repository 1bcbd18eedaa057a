"""Kinds: `Type`, and functions to it.

A kind is a parameter type, so nothing may turn into one by substitution: a `Unit -> a` can hold a qubit.
"""

from __future__ import annotations

from collections.abc import Container
from weakref import WeakSet

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import TYPE
from pq_kernel.verify.conversion.domain import BinderType, Value, as_data
from pq_kernel.verify.conversion.reduction import Reducer

_NEVER_KINDS: WeakSet[core.Definition] = WeakSet()


def is_kind(ev: Reducer, type: Value) -> bool:
    while isinstance(type := ev.reduce(type), BinderType) and type.mode:
        type = type.open()
    return as_data(type) is TYPE


def may_be_kind(term: Term, suspects: Container[Var] = ()) -> bool:
    """Whether a term may give a kind, where the `suspects` may. No argument does, so no parameter is a suspect."""
    pending, seen, is_final = [term], set(), True
    while pending:
        term = pending.pop()
        while isinstance(term, core.App):
            term = term.function
        if isinstance(term, core.Ref):
            target = term.target
            if target is TYPE:
                return True
            if target.library or not isinstance(target, core.Definition):  # the library gives no kind
                continue
            if target not in seen and target not in _NEVER_KINDS and not _gives_data(target.type):
                seen.add(target)
                is_final &= target.body is not None
                pending += [target.body] if target.body else []
        elif isinstance(term, core.Local):
            if term.var in suspects:
                return True
        else:
            pending += _sources(term)
    if seen and is_final:
        _NEVER_KINDS.update(seen)
    return False


def _gives_data(type: Term) -> bool:
    """Whether a type ends in a data type. That holds no kind, since none is an argument of a constructor."""
    while isinstance(type, core.Pi | core.App):
        type = type.body if isinstance(type, core.Pi) else type.function
    return isinstance(type, core.Ref) and isinstance(type.target, core.DataType) and type.target is not TYPE


def _sources(term: Term) -> list[Term]:
    """The parts of a term that its value may come from."""
    match term:
        case core.Lam() | core.Pi() | core.Shape() | core.Suspend() | core.Force() | core.NoDynLift() | core.Drop():
            return [term.body]
        case core.Pair():
            return [term.left, term.right]
        case core.Match():
            return term.scrutinees + [arm.body for arm in term.arms]
        case core.Let():
            return [term.value, term.body]
        case core.LetRec():
            return [term.body, *[value for _, value in term.bindings]]
    return []
