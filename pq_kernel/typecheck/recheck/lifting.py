"""Whether running a term may lift. If so its value is unknown to types: two runs need not agree."""

from __future__ import annotations

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from pq_kernel.typecheck import core
from pq_kernel.typecheck.core import Global, Term
from pq_kernel.typecheck.recheck.derivation import has
from pq_kernel.typecheck.recheck.evaluation import Evaluator
from pq_kernel.typecheck.recheck.values import Env, as_atom, lookup

_NEVER_LIFTS: WeakKeyDictionary[Global, None] = WeakKeyDictionary()


def split_call(term: Term) -> tuple[Term, list[core.App]]:
    applications = []
    while isinstance(term, core.App):
        applications.append(term)
        term = term.function
    return term, applications[::-1]


def running_parts(term: Term) -> Iterator[Term]:
    """A term and all inside it, apart from shapes, types and what is erased."""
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
            case core.Lam() | core.Lift() | core.Force() | core.NoLift() | core.Drop():
                pending.append(term.body)


def may_lift(ev: Evaluator, term: Term, env: Env) -> bool:
    if isinstance(term, core.Lam) and term.mode.erased:
        return may_lift(ev, term.body, env)
    if isinstance(term, core.Local | core.Lam | core.Lift | core.NoLift):
        return False
    if isinstance(term, core.Pair):
        return may_lift(ev, term.left, env) or may_lift(ev, term.right, env)
    head, applications = split_call(term)
    arguments = [application.argument for application in applications if not application.mode.erased]
    if isinstance(head, core.Ref) and _only_collects(head.target, len(arguments)):
        return any([may_lift(ev, argument, env) for argument in arguments])
    for part in running_parts(term):
        if isinstance(part, core.Ref) and _reaches_lift(part.target):
            return True
        atom = as_atom(lookup(env, part.var)) if isinstance(part, core.Local) else None
        if atom and atom.type and not has(ev, "inert", atom.type):
            return True
    return False


def _only_collects(target: Global, arguments: int) -> bool:
    """Whether a global runs nothing when it is given that many arguments."""
    term = target.body if isinstance(target, core.Definition) else target.type
    while isinstance(term, core.Lam | core.Pi):
        if not term.mode.erased:
            arguments -= 1
        term = term.body
    return arguments < 0 or isinstance(target, core.Constructor | core.DataType)


def _reaches_lift(start: Global) -> bool:
    pending, seen = [start], set()
    while pending:
        target = pending.pop()
        if target in seen or target in _NEVER_LIFTS:
            continue
        seen.add(target)
        if isinstance(target, core.Primitive) and target.operation == "dynlift":
            return True
        if isinstance(target, core.Definition):
            if target.body is None:
                return True
            pending += [part.target for part in running_parts(target.body) if isinstance(part, core.Ref)]
    _NEVER_LIFTS.update(dict.fromkeys(seen))
    return False
