"""Flattening, Definition 3.7 of Proto-Quipper-K: a pair of lifted values is a lifted pair.

`u {A} {B} * C` and `u {A * C} {B * C}` are different types here, with the same values on each branch. Where one is
wanted and the other is found, the value is taken apart on `u` and put together again.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from pq_kernel.core import Arm, Let, Local, Match, Pair, PCon, PPair, PVar, Ref, Term, Var
from pq_kernel.core.builtins import BOOL, FALSE, TRUE, tensor
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.normalise.derived_constraints import is_kind
from pq_kernel.typecheck.normalise.lifted_types import as_lifted, binds_lift
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VSigma, as_variable, is_global
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.rules import coercions, literals, names

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

_Tree = Var | tuple["_Tree", "_Tree"]
_MAX_TRIES = 2_000  # of an order in which to branch, since the type that is wanted need not say which


def is_term(el: Elaborator, expr: surface.LiftedType, expected: Value | None) -> bool:
    """Whether `u {a} {b}` is the term `if u then b else a`, and not a type."""
    goal = el.goal(expected)
    if goal is not None and not isinstance(goal, Flex):
        return el.strict and not is_kind(el.solver, goal)
    if not el.strict or el.solver.in_type:
        return False
    first = el.nest(expr.if_false)
    while isinstance(first, surface.LiftedType):
        first = el.nest(first.if_false)
    try:
        return not el.solver.would_succeed(lambda: is_kind(el.solver, el.infer(first)[1]))
    except PQError as error:  # a term may check only once `u` is known
        if error.kind != "type":
            raise
        return names.find(el, expr.variable) is not None


def pair(el: Elaborator, expr: surface.Tuple, expected: Value | None) -> Typed:
    """Against a lifted type, a tuple starts with the tag, or else has lifted parts that are to be flattened."""
    if expected is None or not (el.strict and binds_lift(el.solver, el.whnf(expected))):
        return literals.rule_pair(el, expr.items, expected)

    def flattened() -> Typed | None:
        term = _Flattener(el, expr.span).converted(*literals.rule_pair(el, expr.items, None), expected)
        return (term, expected) if term else None

    return _or_else(el, lambda: literals.rule_pair(el, expr.items, expected), flattened)


def converted(el: Elaborator, term: Term, type: Value, expected: Value, span: Span) -> Term:
    if not (el.strict and _involves_lifts(el, expected)) or el.solver.in_type:
        return coercions.rule_conversion(el, term, type, expected, span)

    def flattened() -> Typed | None:
        found = _Flattener(el, span).converted(*coercions.expose(el, term, type, span), expected)
        return (found, expected) if found else None

    return _or_else(el, lambda: (coercions.rule_conversion(el, term, type, expected, span), expected), flattened)[0]


def _or_else(el: Elaborator, first: Callable[[], Typed], second: Callable[[], Typed | None]) -> Typed:
    """If neither will do, the mistake is the first one's."""
    try:
        return el.solver.attempt(first)
    except PQError as error:
        if error.kind != "type":
            raise
        try:
            found = el.solver.attempt(second)
        except PQError as other:
            raise (error if other.kind == "type" else other) from None
        if found is None:
            raise
        return found


def _involves_lifts(el: Elaborator, type: Value) -> bool:
    """It looks only at what is written out, since any other type may be costly to work out."""
    type = el.solver.resolve(type)
    if isinstance(type, Rigid) and not type.spine:
        type = el.solver.glance(type) or type  # a synonym
    if isinstance(type, VSigma):
        return binds_lift(el.solver, type) or any(
            [_involves_lifts(el, part) for part in (type.domain, el.solver.codomain(type))]
        )
    return as_lifted(el.solver, type) is not None


class _Flattener:
    """A value is held as a tree of pairs over variables, so that its parts can be taken out one at a time."""

    def __init__(self, el: Elaborator, span: Span) -> None:
        self.el = el
        self.solver = el.solver
        self.span = span
        self.tries = 0

    def converted(self, term: Term, type: Value, goal: Value) -> Term | None:
        var = self._variable(type)
        body = self._convert(var, goal, [])
        return body and Let(var, term, body)

    def _variable(self, type: Value) -> Var:
        return Var("%lifted", embed(type), self.span)

    def _type(self, var: Var) -> Value:
        return self.el.whnf(self.solver.eval(var.type))

    def _convert(self, value: _Tree, goal: Value, tags: list[Var]) -> Term | None:
        """`tags` are the lifted variables that have been taken out of the value, and are still to be branched on."""
        self.tries += 1
        solver, form = self.solver, self.el.whnf(goal)
        if self.tries > _MAX_TRIES:
            return None
        if packed := next((var for var in _leaves(value) if self._is_pair_to_open(var)), None):
            return self._open(value, packed, goal, tags)
        conditions = [*tags, *[var for leaf in _leaves(value) if (var := self._condition(self._type(leaf)))]]
        if isinstance(form, VSigma) and binds_lift(solver, form):
            named = self.el.locals.get(form.term.var.name)
            for var in dict.fromkeys([*conditions, *filter(None, [named])]):
                if is_global(self._type(var), BOOL) and (
                    found := solver.attempt(partial(self._branch, value, var, form, tags, True))
                ):
                    return found
            return None
        if var := self._condition(form) or next(iter(conditions), None):
            return self._branch(value, var, goal, tags, tagged=False)
        term, type = self._rebuilt(value)
        return term if solver.unify(type, goal) else None

    def _is_pair_to_open(self, var: Var) -> bool:
        type = self._type(var)
        if not isinstance(type, VSigma):
            return False
        return (
            is_global(self.solver.force(type.domain), BOOL) if type.term.dependent else _involves_lifts(self.el, type)
        )

    def _condition(self, type: Value) -> Var | None:
        """The variable that a type branches on, or that a part of a pair does."""
        solver = self.solver
        if isinstance(type, VSigma) and not type.term.dependent:
            return self._condition(solver.force(type.domain)) or self._condition(solver.force(solver.codomain(type)))
        lifted = as_lifted(solver, type)
        var = lifted and as_variable(solver.force(lifted[0]))
        return var if var and not var.erased else None

    def _open(self, value: _Tree, packed: Var, goal: Value, tags: list[Var]) -> Term | None:
        type = self._type(packed)
        assert isinstance(type, VSigma)
        left = self._variable(type.domain)
        right = self._variable(self.solver.codomain(type, Rigid(left)))
        if type.term.dependent:
            body = self._convert(_replaced(value, packed, right), goal, [*tags, left])
        else:
            body = self._convert(_replaced(value, packed, (left, right)), goal, tags)
        pattern = PPair(PVar(left), PVar(right))
        return body and self._match(packed, [Arm([pattern], body, self.span, self.solver.facts)], goal)

    def _branch(self, value: _Tree, var: Var, goal: Value, tags: list[Var], tagged: bool) -> Term | None:
        solver, arms = self.solver, []
        for answer in TRUE, FALSE:
            with solver.under(solver.facts):
                solver.refine(var, Rigid(answer))
                wanted = solver.codomain(goal, Rigid(answer)) if tagged and isinstance(goal, VSigma) else goal
                body = self._convert(value, wanted, [tag for tag in tags if tag is not var])
                if body is None:
                    return None
                body = Pair(Ref(answer), body, embed(goal)) if tagged else body
                arms.append(Arm([PCon(answer, [], [])], body, self.span, solver.facts))
        return self._match(var, arms, goal)

    def _match(self, var: Var, arms: list[Arm], goal: Value) -> Term:
        return Match([Local(var, self.span)], arms, embed(goal), self.span)

    def _rebuilt(self, value: _Tree) -> Typed:
        if isinstance(value, Var):
            return Local(value, self.span), self._type(value)
        (left, first), (right, second) = self._rebuilt(value[0]), self._rebuilt(value[1])
        return Pair(left, right), self.solver.eval(tensor(embed(first), embed(second)))


def _leaves(value: _Tree) -> list[Var]:
    return [value] if isinstance(value, Var) else _leaves(value[0]) + _leaves(value[1])


def _replaced(value: _Tree, leaf: Var, by: _Tree) -> _Tree:
    if isinstance(value, Var):
        return by if value is leaf else value
    return _replaced(value[0], leaf, by), _replaced(value[1], leaf, by)
