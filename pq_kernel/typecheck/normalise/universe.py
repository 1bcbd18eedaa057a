"""Keeping `Type` from being used as a type like any other.

A function to types counts as a parameter, and does not use its argument. If a type variable could stand for `Type`, a
function `Qubit -> a` that holds or takes a real qubit could be mistaken for one. So `Type` may be named, paired and
given back, but whatever it may come out of is never an argument.
"""

from __future__ import annotations

from collections.abc import Container

from pq_kernel import core
from pq_kernel.core import App, Local, Ref, Term, Var
from pq_kernel.core.builtins import TYPE
from pq_kernel.typecheck.normalise.semantic_values import Thunk
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, free_variables, head_global, subterms, unapply


def names_universe(term: Term | None) -> bool:
    """Whether a term is `Type`, or a name that was given to it, as by `K = Type`."""
    seen = set()
    while term not in seen:
        seen.add(term)
        if isinstance(term, Local) and isinstance(term.var.definition, Thunk):
            term = term.var.definition.term
        elif isinstance(term, Ref) and isinstance(term.target, core.Definition) and term.target.gives_kind:
            term = term.target.front
        else:
            return isinstance(term, Ref) and term.target is TYPE
    return False


def gives_kind(term: Term, suspects: Container[Var] = ()) -> bool:
    """Whether a term may turn out to be `Type` or a function to it, or to hold one, where the `suspects` may."""
    pending = [term]
    while pending:
        match part := pending.pop():
            case Ref(target=target) if target is TYPE or (isinstance(target, core.Definition) and target.gives_kind):
                return True
            case Local() if part.var in suspects or names_universe(part):
                return True
            case core.Pi() | core.Lam() | core.Suspend() | core.Force() | core.NoDynLift() | core.Shape() | core.Drop():
                pending.append(part.body)
            case core.Let():
                pending += part.value, part.body
            case core.LetRec():
                pending += *[value for _, value in part.bindings], part.body
            case core.Pair():
                pending += part.left, part.right
            case core.Match():
                pending += *part.scrutinees, *[arm.body for arm in part.arms]
            case App():
                head, applications = unapply(part)
                if not (isinstance(head, Ref) and isinstance(head.target, core.DataType)):
                    pending += head, *[each.argument for each in applications if not each.mode.erased]
    return False


def definition_gives_kind(body: Term, type: Term) -> bool:
    """Data holds no `Type`, which would have been an argument of its constructor."""
    while isinstance(type, core.Pi):
        type = type.body
    head = head_global(type)
    return (head is TYPE or not isinstance(head, core.DataType)) and gives_kind(body)


def passes_kind_on(term: Term, type: Term) -> bool:
    """Whether something that may be `Type` becomes an argument, or reaches a type by way of a variable."""
    suspects: set[Var] = set()
    types = [type]
    for part in subterms(term, relevant=True):  # a binder comes before the terms in its scope
        match part:
            case core.Let() if gives_kind(part.value, suspects):
                suspects.add(part.var)
            case core.LetRec() if any([gives_kind(value, suspects) for _, value in part.bindings]):
                suspects.update([var for var, _ in part.bindings])
            case core.Match() if any([gives_kind(scrutinee, suspects) for scrutinee in part.scrutinees]):
                suspects.update([var for arm in part.arms for var in arm_variables(arm)])
            case App(argument=given) | core.Pair(left=given, type=Term()) if gives_kind(given, suspects):
                return True
    for part in subterms(term):
        match part:
            case core.Lam() | core.Let():
                types.append(part.var.type)
            case core.LetRec():
                types += [var.type for var, _ in part.bindings]
            case core.Match() | core.Pair() if part.type is not None:
                types.append(part.type)
            case App() if part.mode.erased:
                types.append(part.argument)
            case core.Shape() | core.Pi() | core.Sigma() | core.Bang():
                types.append(part)
    return any([not suspects.isdisjoint(free_variables(each)) for each in types])
