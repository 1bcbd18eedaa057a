"""Quick, cautious answers about a term, from the globals that it mentions and those that they mention."""

from __future__ import annotations

from collections.abc import Iterable

from pq_kernel import core
from pq_kernel.core import Definition, GateDefinition, Global, Primitive, Term
from pq_kernel.typecheck.normalise.substitution import solution
from pq_kernel.typecheck.normalise.term_traversal import dependencies, subterms, unapply

BUILDS, MEASURES, LIFTS = "builds", "measures", "lifts"
DEMANDS = "demands"  # something in it forbids an effect
UNFINISHED = "unfinished"  # the body of a definition has not been checked yet

# The primitives that need a circuit with no measurement, each with the verb for what it does.
DEMANDING = {
    "reverse": "reverse",
    "withComputed": "uncompute",
    "conjugate": "uncompute",
    "control": "control",
    "controlBit": "control",
    "controlled": "control",
}
_PRIMITIVE_EFFECTS = {
    "dynlift": (BUILDS, LIFTS),
    "discard": (BUILDS, MEASURES),
    "xorResult": (BUILDS,),
    "negateWhere": (BUILDS,),
}


def own_effects(target: Global) -> frozenset[str]:
    """What a gate or primitive does once it has all its arguments."""
    if isinstance(target, GateDefinition):
        return frozenset({BUILDS, MEASURES} if target.measures else {BUILDS})
    operation = target.operation if isinstance(target, Primitive) else ""
    return frozenset([DEMANDS] if operation in DEMANDING else _PRIMITIVE_EFFECTS.get(operation, ()))


def _scan(term: Term) -> tuple[set[Global], set[str]]:
    targets, marks = set(), set()
    for part in subterms(term):
        if isinstance(part, core.Ref):
            targets.add(part.target)
        elif isinstance(part, core.NoDynLift | core.Shape):
            marks.add(DEMANDS)
        elif isinstance(part, core.Drop):
            marks.update((BUILDS, MEASURES))
    return targets, marks


def mentions(definition: Definition) -> frozenset[Global]:
    """The globals that a body names itself."""
    if definition.mentions is None and definition.body is not None:
        targets, marks = _scan(definition.body)
        definition.mentions, definition.marks = frozenset(targets), frozenset(marks)
    return definition.mentions or frozenset()


def of_globals(targets: Iterable[Global], unfinished: list[Definition] | None = None) -> frozenset[str]:
    """The effects and marks of all that they reach. Definitions with no body yet are added to `unfinished`."""
    found: set[str] = set()
    seen, stack = set(), list(targets)
    while stack:
        target = stack.pop()
        if target in seen:
            continue
        seen.add(target)
        if not isinstance(target, Definition):
            found |= own_effects(target)
        elif target.reach is not None:
            found |= target.reach
        elif target.body is None:
            found.add(UNFINISHED)
            if unfinished is not None:
                unfinished.append(target)
        else:
            stack += mentions(target)
            found |= target.marks
    return frozenset(found)


def of_definition(definition: Definition) -> frozenset[str]:
    found = of_globals([definition])
    if UNFINISHED not in found:
        definition.reach = found
    return found


def of_term(term: Term, unfinished: list[Definition] | None = None) -> frozenset[str]:
    targets, marks = _scan(term)
    return of_globals(targets, unfinished) | marks


def is_value(term: Term) -> bool:
    """Whether running a term does no work, so that running it twice is the same as running it once."""
    if isinstance(term, core.Lam) and term.mode.erased:
        return is_value(term.body)
    if isinstance(term, core.Pair):
        return is_value(term.left) and is_value(term.right)
    head, applications = unapply(term)
    if isinstance(head, core.Unknown) and not applications:
        solved = solution(head.meta)
        return solved is not None and is_value(solved)
    if not isinstance(head, core.Ref):
        return not applications and isinstance(head, core.Lam | core.Local | core.Lit | core.Suspend | core.Shape)
    given = [application.argument for application in applications if not application.mode.erased]
    if isinstance(head.target, core.Constructor | core.DataType) or len(given) < arity(head.target):
        return all([is_value(argument) for argument in given])
    return not of_globals([head.target]) and not any(dependencies(term, relevant=True)) and not of_term(term)


def arity(target: Global) -> int:
    """How many arguments a global takes before it does anything."""
    if not isinstance(target, Definition):
        return _binders(target.type)
    if target.arity is None and target.body is not None:
        target.arity = _binders(target.body)
    return target.arity or 0


def _binders(term: Term) -> int:
    count = 0
    while isinstance(term, core.Lam | core.Pi):
        if not term.mode.erased:
            count += 1
        term = term.body
    return count
