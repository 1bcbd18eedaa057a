"""What running a term may do. If it may lift, its value is unknown to types, since two runs need not agree."""

from __future__ import annotations

from typing import Literal
from weakref import WeakSet

from pq_kernel import core
from pq_kernel.core import Global, Term
from pq_kernel.verify.conversion.domain import Atom, Env, as_atom, lookup
from pq_kernel.verify.conversion.reduction import Reducer
from pq_kernel.verify.term_parts import running_parts, split_call
from pq_kernel.verify.type_properties import has

Activity = Literal["lift", "touch the circuit"]

_ON_WIRES = (
    "dynlift",
    "discard",
    "fresh",
    "unbox",
    "unboxChan",
    "controlled",
    "withComputed",
    "xorResult",
    "negateWhere",
)
_NEVER: dict[Activity, WeakSet[Global]] = {"lift": WeakSet(), "touch the circuit": WeakSet()}


def free_atoms(term: Term, env: Env) -> list[Atom]:
    """The variables from outside a term that it needs when it runs."""
    variables = {part.var for part in running_parts(term) if isinstance(part, core.Local | core.Drop)}
    return [atom for var in variables if (atom := as_atom(lookup(env, var)))]


def _working_parts(term: Term) -> list[Term]:
    """What is left to run once variables, functions and all that merely holds them are set aside."""
    pending, found = [term], []
    while pending:
        term = pending.pop()
        head, applications = split_call(term)
        arguments = [application.argument for application in applications if not application.mode.erased]
        if isinstance(term, core.Lam) and term.mode.erased:
            pending.append(term.body)
        elif isinstance(term, core.Pair):
            pending += term.left, term.right
        elif isinstance(head, core.Ref) and _only_collects(head.target, len(arguments)):
            pending += arguments
        elif not isinstance(term, core.Local | core.Lit | core.Lam | core.Suspend | core.Shape):
            found.append(term)
    return found


def _only_collects(target: Global, arguments: int) -> bool:
    """Whether a global runs nothing when it is given that many arguments."""
    term = target.body if isinstance(target, core.Definition) else target.type
    while isinstance(term, core.Lam | core.Pi):
        if not term.mode.erased:
            arguments -= 1
        term = term.body
    return arguments < 0 or isinstance(target, core.Constructor | core.DataType)


def may(ev: Reducer, activity: Activity, term: Term, env: Env) -> bool:
    for work in _working_parts(term):
        if isinstance(work, core.NoDynLift) and activity == "lift":
            continue
        if _reaches([part.target for part in running_parts(work) if isinstance(part, core.Ref)], activity):
            return True
        for atom in free_atoms(work, env):
            if atom.type and not has(ev, "inert", atom.type):
                return True
    return False


def is_idle(ev: Reducer, term: Term, env: Env) -> bool:
    """Whether running a term neither makes a wire nor hands a variable to any code."""
    if any([free_atoms(work, env) for work in _working_parts(term)]):
        return False
    return not may(ev, "touch the circuit", term, env)


def _reaches(pending: list[Global], activity: Activity) -> bool:
    seen, never = set(), _NEVER[activity]
    while pending:
        target = pending.pop()
        if target in seen or target in never:
            continue
        seen.add(target)
        if isinstance(target, core.Definition):
            if target.body is None:
                return True
            pending += [part.target for part in running_parts(target.body) if isinstance(part, core.Ref)]
        elif isinstance(target, core.Primitive):
            if target.operation in (("dynlift",) if activity == "lift" else _ON_WIRES):
                return True
        elif isinstance(target, core.GateDefinition) and activity != "lift":
            return True
    never.update(seen)
    return False
