"""What may be assumed in an arm, given that its patterns fit. An arm that cannot be reached just learns less."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core.builtins import NAT, TRUE
from pq_kernel.verify.conversion.domain import (
    Atom,
    BinderType,
    Both,
    Branching,
    Closure,
    Natural,
    Neutral,
    Polynomial,
    Rejected,
    Reusable,
    Value,
    as_atom,
    as_data,
    is_constructed,
    literal,
    lookup,
)
from pq_kernel.verify.conversion.reduction import Reducer
from pq_kernel.verify.conversion.semiring import (
    DIVISION,
    Semiring,
    as_value,
    combine,
    has_no_root,
    is_arithmetic,
    positive,
)
from pq_kernel.verify.term_parts import running_parts

_GLANCE = 10_000


def identify(ev: Reducer, subject: Value, matched: Value) -> None:
    """A scrutinee is what its pattern says. That must not run the program, which need not end."""
    name, atom = as_atom(matched), as_atom(subject)
    if name and name not in ev.facts.refined:
        ev.refine(name, subject)
    elif isinstance(subject, Both) and isinstance(matched, Both):
        identify(ev, subject.left, matched.left)
        identify(ev, subject.right, matched.right)
    elif isinstance(subject, Neutral) and is_arithmetic(subject.head):
        if reduced := _glance(ev, subject):
            _assume_result(ev, reduced, ev.reduce(matched))
    elif atom is None:
        if (isinstance(subject, Natural) or is_constructed(subject)) and _glance(ev, subject):
            equate(ev, subject, matched)
    elif (atom in ev.facts.refined or atom.is_alias) and (known := ev.known(atom)):
        identify(ev, known, matched)
    elif atom.type and as_data(ev.reduce(atom.type)) is NAT and isinstance(_glance(ev, subject), Natural):
        equate(ev, subject, matched)
    else:
        ev.refine(atom, matched)


def _assume_result(ev: Reducer, subject: Value, result: Value) -> None:
    """What the result of some arithmetic says of its operands."""
    if isinstance(subject, Neutral) and isinstance(subject.head, core.Primitive) and len(subject.spine) == 2:
        operation, (left, right) = subject.head.operation, subject.arguments
        if operation == "natEq" and isinstance(result, Neutral) and result.head is TRUE:
            _equate_naturals(ev, left, right)
        elif operation == "natSub" and isinstance(result, Natural) and () in result.polynomial:
            _equate_naturals(ev, left, Natural(combine((1, {(right,): 1}), (1, result.polynomial))))
        elif operation == "mod" and isinstance(result, Natural):
            multiple: Polynomial = {(right, Neutral(DIVISION, subject.spine)): 1}
            _keep_whole(ev, left, Natural(combine((1, multiple), (1, result.polynomial))))
    equate(ev, subject, result)


def _keep_whole(ev: Reducer, left: Value, right: Value) -> None:
    ev.facts = ev.facts._replace(equations=(*ev.facts.equations, (left, right)))


def equate(ev: Reducer, left: Value, right: Value) -> None:
    left, right = ev.reduce(left), ev.reduce(right)
    if isinstance(left, Natural) or isinstance(right, Natural):
        _equate_naturals(ev, left, right)
        return
    if _solve(ev, [(left, right), (right, left)]):
        return
    if isinstance(left, Both) and isinstance(right, Both):
        equate(ev, left.left, right.left)
        equate(ev, left.right, right.right)
    elif is_constructed(left) and is_constructed(right) and left.head is right.head:
        assert isinstance(left.head, core.Constructor)
        for one, other in list(zip(left.arguments, right.arguments, strict=True))[left.head.data.parameters :]:
            equate(ev, one, other)


def _equate_naturals(ev: Reducer, left: Value, right: Value) -> None:
    gap = Semiring(ev).minus(left, right)
    if not gap or has_no_root(gap):
        return
    more, less = positive(gap), positive(gap, -1)
    if len(gap) > 1 and not (more and less):  # a sum is zero only if each summand is
        for factors in gap:
            _equate_naturals(ev, Natural({factors: 1}), Natural({}))
        return
    solutions: list[tuple[Value, Value]] = []
    quotients: list[tuple[Value, Value]] = []
    for one, other in (more, less), (less, more):
        for factors, times in one.items():
            if len(one) == len(factors) == 1 and not any(multiple % times for multiple in other.values()):
                solutions.append((factors[0], as_value({f: multiple // times for f, multiple in other.items()})))
            elif len(one) == len(factors) == 1:
                quotients.append((factors[0], _exact_quotient(other, times)))
    if not _solve(ev, solutions):
        _keep_whole(ev, left, right)
        _solve(ev, [quotient for quotient in quotients if as_atom(quotient[0])][:1])


def _exact_quotient(dividend: Polynomial, divisor: int) -> Value:
    """The constant is rounded up and the rest down, which comes to the same where the division is exact."""
    offset = dividend.get((), 0)
    rest = as_value(combine((1, dividend), (-offset, {(): 1})))
    quotient = Neutral(DIVISION, ((rest, core.Mode.EXPLICIT), (literal(divisor), core.Mode.EXPLICIT)))
    return Natural(combine((1, {(quotient,): 1}), (-(-offset // divisor), {(): 1})))


def _solve(ev: Reducer, solutions: list[tuple[Value, Value]]) -> bool:
    """Refines the youngest variable that is not part of its own solution."""
    usable = [(atom, value) for side, value in solutions if (atom := as_atom(side)) and not _occurs(ev, atom, value)]
    if usable:
        ev.refine(*max(usable, key=lambda solution: solution[0].age))
    return bool(usable)


def _occurs(ev: Reducer, atom: Atom, value: Value) -> bool:
    pending, seen = [value], set()
    while pending:
        value = pending.pop()
        if value in seen:
            continue
        seen.add(value)
        match value:
            case Neutral():
                if value.head is atom:
                    return True
                pending += [*value.arguments, *filter(None, [ev.known(value.head)])]
            case Natural():
                pending += [factor for factors in value.polynomial for factor in factors]
            case Both():
                pending += value.left, value.right
            case BinderType():
                pending += value.domain, value.open()
            case Reusable():
                pending.append(value.type)
            case Closure() | Branching():
                variables = [part.var for part in running_parts(value.term) if isinstance(part, core.Local)]
                pending += [found for var in variables if (found := lookup(value.env, var))]
    return False


def _glance(ev: Reducer, value: Value) -> Value | None:
    fuel, ev.fuel = ev.fuel, _GLANCE
    try:
        return ev.reduce(value)
    except Rejected as rejection:
        if rejection.kind != "limit":
            raise
        return None
    finally:
        ev.fuel = fuel
