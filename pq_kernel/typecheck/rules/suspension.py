"""Checking a term against `!A`, where the user need not write `lift`.

A term that is reusable already, or ends in one that is, is not suspended again. Any other is checked against `A`,
and `suspension_placement` says where its `lift` goes.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Local, Mode, Term
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.normalise.semantic_values import Flex, Meta, Value, VBang, VPi, is_numeral
from pq_kernel.typecheck.rules import names
from pq_kernel.typecheck.rules.suspension_placement import (
    Placement,
    Wanted,
    bound_by,
    ends_of,
    is_written_lift,
    prefixes_of,
)

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

_PREFIXED = surface.Let | surface.If | surface.Case


def wanted_by(el: Elaborator, function: Term, type: VPi) -> Wanted:
    """This goes by the function's declaration, so that it does not depend on how much has been inferred."""
    domain = type.term.var.type
    if not (isinstance(domain, core.Bang) and isinstance(domain.type, Local)):
        return Wanted.BY_TYPE
    return Wanted.WRITTEN if is_written_lift(el, function) else Wanted.COMPUTATION


def rule_lift(el: Elaborator, expr: surface.Expr, goal: VBang, wanted: Wanted = Wanted.BY_TYPE) -> Term:
    """Rule (lift) of Proto-Quipper-D, Definition C.3.

        Φ ⊢ M : A   gives   Φ ⊢ lift M : !A

    Φ holds only parameters, which the usage pass checks.

    Checks an expression against `!A`.
    """
    if not el.strict:  # there `$` is an ordinary function, so `f $ x` has a `!` only if nothing suggests otherwise
        is_call = isinstance(expr, surface.Binary) and not isinstance(el.nest(expr.right), surface.Lambda)
        own = _inferred(el, expr, goal) if is_call else None
    elif wanted is not Wanted.WRITTEN and _is_polymorphic(el, goal.type):
        own = _polymorphic(el, expr, goal, wanted)
    else:
        own = None
    return own or suspend(el, lambda inner: el.check(expr, inner), goal, expr.span, wanted)


def suspend(
    el: Elaborator, body: Callable[[Value], Term], goal: VBang, span: Span, wanted: Wanted = Wanted.BY_TYPE
) -> Term:
    """Checks a body against the `A` of `!A`, and inserts `lift`."""
    inner = el.solver.resolve(goal.type)
    if isinstance(inner, Flex):
        el.solver.mark(inner.meta, "plain", True)
    if not el.strict or wanted is Wanted.WRITTEN:
        return Placement(el, goal.type, wanted, is_function=False).suspend(body(goal.type), span)
    alias = Flex(Meta(None))  # an object of its own, by which `check` knows the ends of the body
    alias.meta.value, el.suspending[alias] = goal.type, goal
    term = body(alias)
    return Placement(
        el, goal.type, wanted, wanted is Wanted.BY_TYPE and el.is_function(goal.type, under_bang=True)
    ).suspend(term, span)


def if_reusable(el: Elaborator, expr: surface.Expr, goal: VBang) -> Term | None:
    """A call such as `fst pair` can have any type, so it is asked first whether it has the `!` by itself."""
    function, count = expr, 0
    while isinstance(function, surface.Apply):
        count, function = count + len(function.arguments), el.nest(function.function)
    if isinstance(function, surface.Binary):
        function, count = function.operator, count + 2
    if not count or (isinstance(function, surface.Name) and not _gives_any_type(el, function, count)):
        return None
    return None if el.without_bang.get(expr.span) == [*el.locals.values()] else _inferred(el, expr, goal)


def _gives_any_type(el: Elaborator, name: surface.Name, arguments: int) -> bool:
    solver, target = el.solver, names.find(el, name)
    if target is None:
        return False
    type = solver.force(solver.eval(target.type))
    while isinstance(type, VBang | VPi):
        if isinstance(type, VBang):
            type = solver.force(type.type)
        elif type.mode is not Mode.EXPLICIT:
            type = solver.force(solver.codomain(type, solver.fresh(type.domain)))
        elif arguments:
            type, arguments = solver.force(solver.open(type)[1]), arguments - 1
        else:
            return False
    return isinstance(type, Flex)


def _inferred(el: Elaborator, expr: surface.Expr, goal: VBang) -> Term | None:
    """The expression, if the type that is inferred for it is the one wanted."""

    could_have_bang = False

    def infer() -> Term | None:
        nonlocal could_have_bang
        term, type = el.infer(expr)
        has_bang = not el.strict or isinstance(el.whnf(type), VBang)
        could_have_bang = has_bang or (isinstance(form := el.whnf(type), Flex) and not is_numeral(form))
        return term if has_bang and el.solver.unify(type, goal) else None

    found = _attempt(el, infer)
    if not could_have_bang:
        el.without_bang[expr.span] = [*el.locals.values()]
    return found


def _attempt(el: Elaborator, action: Callable[[], Term | None]) -> Term | None:
    try:
        return el.solver.attempt(action)
    except PQError as error:
        if error.kind != "type":
            raise
        return None


def _is_polymorphic(el: Elaborator, type: Value) -> bool:
    type = el.whnf(type)
    return isinstance(type, VPi) and type.mode is not Mode.EXPLICIT


def _polymorphic(el: Elaborator, expr: surface.Expr, goal: VBang, wanted: Wanted) -> Term | None:
    """Against `!(forall a -> A)`, the choice is made first: what runs once must not see `a` or its constraints."""
    own = _inferred(el, expr, goal) if isinstance(expr, _PREFIXED | surface.Apply | surface.Binary) else None
    if own or not isinstance(expr, _PREFIXED) or expr.span in el.delayed:
        return own
    if not ((wanted is Wanted.BY_TYPE and el.is_function(goal.type, under_bang=True)) or _ends_in_lift(el, expr)):
        return None
    term = _attempt(el, lambda: el.by_rule(expr, goal)[0])
    if term is not None:
        suspensions = set(ends_of(term))
        el.hoisted.update({var: (expr.span, suspensions) for part in prefixes_of(term) for var in bound_by(part)})
    return term


def _ends_in_lift(el: Elaborator, expr: surface.Expr) -> bool:
    match el.nest(expr):
        case surface.Let(body=body):
            return _ends_in_lift(el, body)
        case surface.If(then=then, otherwise=otherwise):
            return _ends_in_lift(el, then) or _ends_in_lift(el, otherwise)
        case surface.Case(arms=arms):
            return any([_ends_in_lift(el, arm.body) for arm in arms])
        case surface.Apply(function=function):
            return names.library_name(el, function) == "lift"
    return False


def keeps_bang(el: Elaborator, body: surface.Expr, type: Value) -> bool:
    """Whether a definition `x : !A; x = body` does work in front of its reusable value.

    Otherwise it is a definition of an `A`, which is run afresh at each mention.
    """
    expr = el.nest(body)
    if _is_polymorphic(el, type):  # its body may name the signature's variables, so nothing can stand in front of them
        return False
    if isinstance(expr, _PREFIXED) and (el.is_function(type, under_bang=True) or _ends_in_lift(el, expr)):
        return True
    try:
        return not _ends_in_lift(el, expr) and isinstance(el.whnf(el.infer(expr)[1]), VBang)
    except PQError:  # it needs its signature, or is wrong; checking its body will tell
        return False
