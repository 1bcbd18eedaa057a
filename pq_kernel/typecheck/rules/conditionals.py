"""Conditions that are turned into matches on a variable, so that they refine types: `not u`, and tests for zero."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pq_kernel.core import Global, Let, Local, Var
from pq_kernel.core.builtins import BOOL, FALSE, NAT, SUCCESSOR, TRUE, ZERO
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, constraint_on, is_global
from pq_kernel.typecheck.normalise.substitution import quote
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.rules import names, pattern_rules
from pq_kernel.typecheck.unify.constraints import Need, require

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
    from pq_kernel.typecheck.rules.matches import SurfaceArm

_TRUE_AT_ZERO = {"==": True, "/=": False, ">": False}


def _positive(span: Span) -> surface.Pattern:
    return pattern_rules.of_constructor(span, SUCCESSOR, surface.VariablePattern(span, "%k"))


def as_case(el: Elaborator, expr: surface.If) -> surface.If | surface.Case:
    """`if n == 0 then a else b` is `case n of 0 -> a; S _ -> b`."""
    test = el.nest(expr.condition)
    if isinstance(test, surface.Apply) and len(test.arguments) == 1 and names.library_name(el, test.function) == "not":
        truths = [pattern_rules.of_constructor(test.span, FALSE), pattern_rules.of_constructor(test.span, TRUE)]
        return _case(expr, test.arguments[0], truths) if _is_variable_of(el, test.arguments[0], BOOL) else expr
    if not isinstance(test, surface.Binary):
        return expr
    operator = names.library_name(el, test.operator)
    if operator is None or operator not in _TRUE_AT_ZERO:
        return expr
    if not (isinstance(test.right, surface.Number) and isinstance(test.right.value, int) and test.right.value == 0):
        return expr
    if not _is_variable_of(el, test.left, NAT) or not has_usual_instance(el, "Ord" if operator == ">" else "Eq"):
        return expr
    cases = [surface.NumberPattern(test.span, 0), _positive(test.span)]
    return _case(expr, test.left, cases if _TRUE_AT_ZERO[operator] else cases[::-1])


def has_usual_instance(el: Elaborator, name: str) -> bool:
    """Whether naturals have the prelude's instance of a class, and not one of the program's own."""
    solver = el.solver
    constraint = constraint_on(el.surroundings.prelude[name], Rigid(NAT))

    def is_the_preludes() -> bool:
        dictionary = solver.resolve(solver.eval(require(solver, constraint, Need(None))))
        return _is_library_instance(dictionary)

    return solver.would_succeed(is_the_preludes)


def _is_library_instance(dictionary: Value) -> bool:
    """One with arguments is not known: it takes a superclass out of a dictionary that was passed in."""
    if not isinstance(dictionary, Rigid) or dictionary.spine:
        return False
    return isinstance(dictionary.head, Global) and dictionary.head.library


def _is_variable_of(el: Elaborator, expr: surface.Expr, type: Global) -> bool:
    var = names.find(el, expr) if isinstance(expr, surface.Name) else None
    return isinstance(var, Var) and is_global(el.whnf(el.solver.eval(var.type)), type)


def _case(expr: surface.If, subject: surface.Expr, cases: Sequence[surface.Pattern]) -> surface.Case:
    arms = [surface.Clause(body.span, [p], body) for p, body in zip(cases, (expr.then, expr.otherwise), strict=True)]
    return surface.Case(expr.span, subject, arms)


def after_zero(el: Elaborator, scrutinees: list[Typed], cases: list[SurfaceArm], expected: Value) -> list[SurfaceArm]:
    """In `f 0 = …; f n = …`, the second clause knows that `n` is not zero, if the result's type mentions it."""
    for column, (term, type) in enumerate(scrutinees):
        zero = next((i for i, case in enumerate(cases) if _takes_zero(el, case.patterns, column)), None)
        if zero is not None and isinstance(term, Local) and term.var in free_variables(quote(expected)):
            cases = cases[: zero + 1] + [_not_zero(el, case, column, term, type) for case in cases[zero + 1 :]]
    return cases


def _takes_zero(el: Elaborator, row: list[surface.Pattern], column: int) -> bool:
    pattern = row[column]
    is_zero = isinstance(pattern, surface.NumberPattern) and pattern.value == 0
    is_zero = is_zero or (isinstance(pattern, surface.ConstructorPattern) and names.find(el, pattern.name) is ZERO)
    return is_zero and all(pattern_rules.as_name(other) for other in row if other is not pattern)


def _not_zero(el: Elaborator, case: SurfaceArm, column: int, subject: Local, type: Value) -> SurfaceArm:
    name = case.patterns[column]
    if not isinstance(name, surface.VariablePattern):
        return case

    def body(expected: Value | None) -> Typed:
        var = pattern_rules.variable(el, name, type)
        var.definition = Rigid(subject.var)
        term, result = case.body(expected)
        return Let(var, Local(subject.var, name.span), term), result

    return case._replace(patterns=[_positive(p.span) if p is name else p for p in case.patterns], body=body)
