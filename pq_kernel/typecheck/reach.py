"""Quick, cautious answers about a term, from the globals that it mentions and those that they mention."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from pq_kernel.source import Span
from pq_kernel.typecheck import core
from pq_kernel.typecheck.builtins import CIRC, QCHAN
from pq_kernel.typecheck.core import Definition, GateDefinition, Global, Primitive, Term, Var
from pq_kernel.typecheck.properties import field_types
from pq_kernel.typecheck.traversal import dependencies, solution, subterms, unapply
from pq_kernel.typecheck.values import Flex, Rigid, Value, VNat, VSigma, as_variable, is_global

if TYPE_CHECKING:
    from pq_kernel.typecheck.elaborator import Elaborator

BUILDS, MEASURES, LIFTS = "builds", "measures", "lifts"
DEMANDS = "demands"  # something in it forbids an effect
UNFINISHED = "unfinished"  # the body of a definition has not been checked yet

DEMANDING = {"reverse": "reverse", "withComputed": "uncompute", "conjugate": "uncompute"} | dict.fromkeys(
    ("control", "controlBit", "controlled"), "control"
)


def own_effects(target: Global) -> frozenset[str]:
    """What a gate or primitive does once it has all its arguments."""
    if isinstance(target, GateDefinition):
        return frozenset({BUILDS, MEASURES} if target.measures else {BUILDS})
    operation = target.operation if isinstance(target, Primitive) else ""
    effects = {"dynlift": (BUILDS, LIFTS), "discard": (BUILDS, MEASURES)}
    return frozenset(effects.get(operation, (DEMANDS,) if operation in DEMANDING else ()))


def _scan(term: Term) -> tuple[set[Global], set[str]]:
    targets, marks = set(), set()
    for part in subterms(term):
        if isinstance(part, core.Ref):
            targets.add(part.target)
        elif isinstance(part, core.NoLift | core.Shape):
            marks.add(DEMANDS)
        elif isinstance(part, core.Drop):
            marks.update((BUILDS, MEASURES))
    return targets, marks


def mentions(definition: Definition) -> frozenset[Global]:
    if definition.mentions is None and definition.body is not None:
        targets, marks = _scan(definition.body)
        definition.mentions, definition.marks = frozenset(targets), frozenset(marks)
    return definition.mentions or frozenset()


def of_globals(targets: Iterable[Global], unfinished: list[Definition] | None = None) -> frozenset[str]:
    found: set[str] = set()
    seen, stack = set(), list(targets)
    while stack:
        target = stack.pop()
        if target in seen:
            continue
        seen.add(target)
        if not isinstance(target, Definition):
            found |= own_effects(target)
        elif target.body is None:
            found.add(UNFINISHED)
            (unfinished if unfinished is not None else []).append(target)
        elif target.reach is not None:
            found |= target.reach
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
        return not applications and isinstance(head, core.Lam | core.Local | core.Lit | core.Lift | core.Shape)
    given = [application.argument for application in applications if not application.mode.erased]
    if isinstance(head.target, core.Constructor | core.DataType) or len(given) < arity(head.target):
        return all([is_value(argument) for argument in given])
    return not of_globals([head.target]) and not any(dependencies(term, relevant=True)) and not of_term(term)


def arity(target: Global) -> int:
    """How many arguments a global takes before it does anything."""
    term = target.body if isinstance(target, Definition) else target.type
    count = 0
    while isinstance(term, core.Lam | core.Pi):
        count += not term.mode.erased
        term = term.body
    return count


def may_hold_code(el: Elaborator, type: Value, seen: tuple[Global, ...] = ()) -> bool:
    solver = el.solver
    type = solver.force(type)
    if isinstance(type, VSigma):
        return may_hold_code(el, type.domain, seen) or may_hold_code(el, solver.open(type)[1], seen)
    if isinstance(type, Rigid) and isinstance(data := type.head, core.DataType):
        if data in (CIRC, QCHAN) or data.sort == "class" or len(type.spine) < data.parameters:
            return True
        parameters = type.arguments[: data.parameters]
        if data in seen:
            return any(may_hold_code(el, parameter, seen) for parameter in parameters if _is_type(el, parameter))
        fields = [field for c in data.constructors for field in field_types(solver, c.type, parameters)]
        return any(may_hold_code(el, field, (*seen, data)) for field in fields)
    return as_variable(type) is None  # nothing can call a value whose type is a variable


def _is_type(el: Elaborator, argument: Value) -> bool:
    """Whether an argument of a data type is itself a type, rather than a size."""
    forced = el.solver.force(argument)
    return not isinstance(forced, VNat) and not isinstance(getattr(forced, "head", None), core.Constructor)


def calls_unknown_code(el: Elaborator, term: Term) -> bool:
    """Ask this before `of_term`: it finds the dictionaries that can be found, so that their methods are seen."""
    solver = el.solver
    for meta in dependencies(term, relevant=True)[1]:
        solver.resolve(Flex(meta))
    variables, metas = dependencies(term, relevant=True)
    if any(meta.goal and meta.type and not _is_plain_arithmetic(el, meta.type) for meta in metas):
        return True
    types = [solver.eval(var.type) for var in variables]
    return any(may_hold_code(el, type) for type in types if not _is_numeral(solver.resolve(type)))


def _is_plain_arithmetic(el: Elaborator, goal: Value) -> bool:
    """Whether an open goal is a numeral or a dictionary for one, which can only turn out to be the prelude's."""
    solver = el.solver
    goal = solver.force(goal)
    wanted, subject = (goal.head, goal.arguments[0]) if isinstance(goal, Rigid) and goal.spine else (None, goal)
    instances = el.surroundings.scope.declarations.instances
    own = [
        i
        for c in (wanted, el.surroundings.prelude.get("Num"))
        if isinstance(c, core.DataType)
        for i in instances.get(c, ())
    ]
    unknown_givens = any(is_global(given, el.surroundings.prelude["Num"]) for _, given in solver.facts.givens)
    return _is_numeral(solver.resolve(subject)) and all(instance.library for instance in own) and not unknown_givens


def _is_numeral(type: Value) -> bool:
    return isinstance(type, Flex) and type.meta.numeric


def permission(el: Elaborator, var: Var, value: Term) -> Callable[[], bool]:
    """Whether a `let` variable may be unfolded. It is asked late, when the most is known about its value."""
    granted = False

    def permitted() -> bool:
        nonlocal granted
        if granted or is_value(value):
            granted = True
            return True
        unknown = calls_unknown_code(el, value)
        if LIFTS not in (found := of_term(value)):
            unknown = unknown or UNFINISHED in found
            # A .dpq file expects every `let` to unfold, so there the value is made to promise that it does not lift.
            granted = not unknown or not el.strict
            if granted and unknown:
                el.unfolded.add(var)
        return granted

    return permitted


def mentioned_by_type(el: Elaborator, term: Term, span: Span) -> Term:
    """Marks a term that has flowed into a type, unless it plainly cannot lift."""
    if el.solver.in_type or is_value(term):
        return term
    return core.NoLift(term, span) if calls_unknown_code(el, term) or of_term(term) & {LIFTS, UNFINISHED} else term
