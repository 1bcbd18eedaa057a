"""Numerals, tuples and vectors."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from pq_kernel.core import App, DataType, Lit, Mode, Pair, Ref, Term
from pq_kernel.core.builtins import NAT, REAL, SUCCESSOR, UNIT, UNIT_VALUE, tensor
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.errors.remarks import Remark
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VNat, VSigma, constraint_on, is_global
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import names, transparency
from pq_kernel.typecheck.unify.constraints import Need, require

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

_MAX_UNARY = 10_000


def rule_numeral(el: Elaborator, expr: surface.Number, expected: Value | None) -> Typed:
    """The numeral rule, which is ours.

        Φ ⊢ 3 : A, where A is Nat, Real or has an instance of Num

    A whole numeral takes the type that is wanted, or waits for one. In a .dpq file it counts with `S`.
    """
    value, solver = expr.value, el.solver
    if isinstance(value, float):
        return Lit(value), Rigid(REAL)
    if not el.strict:
        successor = names.constructor(el, surface.Name(expr.span, "S"))
        expected = Rigid(NAT if successor is SUCCESSOR else successor.data)
    elif expected is None or isinstance(solver.force(expected), Flex) or not solver.admits_numerals(expected):
        type = solver.fresh()
        type.meta.numeric = True
        return solver.want(type, expr.span, lambda: _numeral(el, value, type, expr.span), type), type
    return _numeral(el, value, expected, expr.span), expected


def _numeral(el: Elaborator, value: int, type: Value, span: Span) -> Term:
    type = el.solver.force(type)
    if is_global(type, NAT):
        return Lit(value)
    if is_global(type, REAL):
        if value > sys.float_info.max:
            raise type_errors.RealTooLarge(span).error()
        return Lit(float(value))
    data = type.head if isinstance(type, Rigid) and isinstance(type.head, DataType) else None
    constructors = {constructor.name: constructor for constructor in data.constructors} if data else {}
    if data and data.is_unary:
        if value > _MAX_UNARY:
            raise type_errors.UnaryNumeralTooLarge(span, data.name, _MAX_UNARY).error()
        term: Term = Ref(constructors["Z"])
        for _ in range(value):
            term = App(Ref(constructors["S"]), term)
        return term
    prelude = el.surroundings.prelude
    dictionary = require(el.solver, constraint_on(prelude["Num"], type), Need(span))
    return App(App(App(Ref(prelude["fromNat"]), embed(type), Mode.FORALL), dictionary, Mode.INSTANCE), Lit(value))


def rule_unit(span: Span) -> Typed:
    """Rule (unit) of Proto-Quipper-D, Definition C.3.

    Φ ⊢ () : Unit
    """
    return Ref(UNIT_VALUE, span), Rigid(UNIT)


def rule_pair(el: Elaborator, items: list[surface.Expr], expected: Value | None) -> Typed:
    """Rule (pair) of Proto-Quipper-D, Definition C.3.

    Γ1 ⊢ M : A  and  Γ2 ⊢ N : B[Sh(M)]   give   Γ1 + Γ2 ⊢ (M, N) : (x : A) * B[x]
    """
    pairs = _pair_types(el, expected, len(items) - 1) if expected else None
    if expected is None or pairs is None:
        return _infer_tuple(el, items, keep_bangs=expected is None and not el.strict)
    solver = el.solver
    try:
        term = el.check(items[0], pairs[0].domain)
    except PQError as error:
        if error.kind == "type" and not error.hint and isinstance(el.whnf(pairs[0].domain), VSigma):
            whole = Printer(solver).show(expected)
            raise error.amended(hint=str(Remark("tuple-too-short", len(items), whole))) from None
        raise
    for position, goal in enumerate(pairs):
        if goal.term.dependent:
            term = transparency.mentioned_by_type(el, term, items[0].span.to(items[position].span))
            term = Pair(term, el.check(items[position + 1], solver.codomain(goal, solver.eval(term))), embed(goal))
        else:
            term = Pair(term, el.check(items[position + 1], solver.codomain(goal)))
    return term, expected


def _pair_types(el: Elaborator, type: Value, count: int) -> list[VSigma] | None:
    """The nested pair types of a tuple, innermost first, or None if the type is not one of that width."""
    pairs: list[VSigma] = []
    while len(pairs) < count:
        goal = el.whnf(type)
        if pairs and isinstance(goal, Flex):
            el.solver.unify(goal, el.solver.fresh_pair())
            goal = el.solver.force(goal)
        if not isinstance(goal, VSigma):
            return None
        pairs.append(goal)
        type = goal.domain
    return pairs[::-1]


def _infer_tuple(el: Elaborator, items: list[surface.Expr], keep_bangs: bool) -> Typed:
    parts = [el.elaborate(item, None if keep_bangs else el.solver.fresh()) for item in items]
    term, type = parts[0][0], embed(parts[0][1])
    for part, part_type in parts[1:]:
        term, type = Pair(term, part), tensor(type, embed(part_type))
    return term, el.solver.eval(type)


def rule_vector(el: Elaborator, expr: surface.Vector, expected: Value | None) -> Typed:
    """The vector rule, which is ours.

    Γi ⊢ Mi : A for each i   gives   Γ1 + … + Γn ⊢ [M1, …, Mn] : Vec A n
    """
    solver, span = el.solver, expr.span
    nil, cons = [names.constructor(el, names.builtin(el, name, span, expected)) for name in ("VNil", "VCons")]
    if cons is not el.surroundings.prelude.get("VCons"):  # a .dpq file's own kind of vector
        result: surface.Expr = names.Resolved(span, "VNil", nil)
        for item in reversed(expr.items):
            result = surface.Apply(span, names.Resolved(span, "VCons", cons), [item, result])
        return el.elaborate(result, expected)
    goal = el.goal(expected)
    element = goal.arguments[0] if isinstance(goal, Rigid) and goal.head is cons.data else solver.fresh()
    items = [el.check(item, element) for item in expr.items]
    element_term = embed(element)
    term: Term = App(Ref(nil, span), element_term, Mode.FORALL)
    for length, head in enumerate(reversed(items)):
        term = App(App(App(App(Ref(cons, span), element_term, Mode.FORALL), Lit(length), Mode.FORALL), head), term)
    return term, solver.apply(solver.apply(Rigid(cons.data), element), VNat(len(items)))
