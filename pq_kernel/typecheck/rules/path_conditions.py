"""What a comparison of sizes teaches each arm of an `if`.

Types know equations, but no inequalities. `n < m` holds when `m - n` is `S k` for some `k`, so the arm is put inside a
match on `m - n` that has this one case. The match brings `k` into scope, and from it both checkers learn `m = n + S k`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Arm, Definition, Lit, Local, Match, Ref, Term, Var, next_stamp
from pq_kernel.core.builtins import NAT, NAT_ADD, NAT_SUB, SUCCESSOR, TRUE, call
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.polynomials import Arithmetic, sides
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VNat, is_global
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import conditionals, names, pattern_rules
from pq_kernel.typecheck.unify.refinement import identify

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
    from pq_kernel.typecheck.rules.matches import Body

_PRIMITIVES = {"+": "natAdd", "-": "natSub", "*": "natMul", "^": "natPow", "div": "div", "mod": "mod"}
_Known = tuple[Term, surface.Pattern]  # arithmetic, and a pattern that its result surely fits


def arithmetic(el: Elaborator, expr: surface.Expr) -> Term | None:
    """Arithmetic on variables of type `Nat`, in the primitives that both checkers reason about."""
    term = _natural(el, expr)
    return term if term is not None and free_variables(term) else None


def _natural(el: Elaborator, expr: surface.Expr) -> Term | None:
    expr, solver = el.nest(expr), el.solver
    if isinstance(expr, surface.Number):
        return Lit(expr.value) if isinstance(expr.value, int) else None
    if isinstance(expr, surface.Name):
        target = names.find(el, expr)
        if not isinstance(target, Var | Definition) or not is_global(el.whnf(solver.eval(target.type)), NAT):
            return None
        if isinstance(target, Var):
            return Local(target, expr.span)
        value = solver.glance(Rigid(target))
        return Lit(value.constant) if isinstance(value, VNat) and not value.products else None
    operator, operands = _library_call(el, expr)
    parts = [part for operand in operands if (part := _natural(el, operand))]
    if len(parts) != len(operands):
        return None
    if operator == "S" and len(parts) == 1:
        return call(Ref(NAT_ADD), parts[0], Lit(1))
    if operator in _PRIMITIVES and len(parts) == 2 and conditionals.has_usual_instance(el, "Num"):
        return call(Ref(el.surroundings.prelude[_PRIMITIVES[operator]], expr.span), *parts)
    return None


def _library_call(el: Elaborator, expr: surface.Expr) -> tuple[str | None, list[surface.Expr]]:
    if isinstance(expr, surface.Binary):
        return names.library_name(el, expr.operator), [expr.left, expr.right]
    if isinstance(expr, surface.Apply):
        return names.library_name(el, expr.function), expr.arguments
    return None, []


def _consequences(el: Elaborator, test: surface.Expr, holds: bool) -> list[_Known]:
    test = el.nest(test)
    span, (operator, operands) = test.span, _library_call(el, test)
    if (operator, len(operands)) == ("not", 1):
        return _consequences(el, operands[0], not holds)
    if operator == ("&&" if holds else "||"):
        return [known for operand in operands for known in _consequences(el, operand, holds)]
    parts = [part for operand in operands if (part := _natural(el, operand))]
    if len(parts) != len(operands) or not any([free_variables(part) for part in parts]):
        return []
    if operator in ("even", "odd") and len(parts) == 1:
        parity = call(Ref(el.surroundings.prelude["mod"]), parts[0], Lit(2))
        return [(parity, surface.NumberPattern(span, int(holds == (operator == "odd"))))]
    if operator in ("==", "/=") and len(parts) == 2 and conditionals.has_usual_instance(el, "Eq"):
        return _equality(el, parts[0], parts[1], holds == (operator == "=="), span)
    if operator in ("<", ">", "<=", ">=") and len(parts) == 2 and conditionals.has_usual_instance(el, "Ord"):
        small, large = parts if operator in ("<", ">=") else parts[::-1]
        if holds == (operator in ("<", ">")):
            return [_less(small, large, span)]
        return [_less(large, call(Ref(NAT_ADD), small, Lit(1)), span)]
    return []


def _less(small: Term, large: Term, span: Span) -> _Known:
    positive = pattern_rules.of_constructor(span, SUCCESSOR, surface.VariablePattern(span, "%k"))
    return call(Ref(NAT_SUB), large, small), positive


def _equality(el: Elaborator, left: Term, right: Term, holds: bool, span: Span) -> list[_Known]:
    """Two sizes that differ teach something only if one is known not to be the smaller."""
    solver = el.solver
    if holds:
        return [(call(Ref(el.surroundings.prelude["natEq"]), left, right), pattern_rules.of_constructor(span, TRUE))]
    over, under = sides(Arithmetic(solver).difference(solver.eval(left), solver.eval(right)))
    if over and under:
        return []
    return [_less(right, left, span) if over else _less(left, right, span)]


def knowing(el: Elaborator, test: surface.Expr, holds: bool, body: Body, expected: Value | None, span: Span) -> Typed:
    """Checks an arm of `if test` with what the test has shown."""
    solver, known = el.solver, _consequences(el, test, holds)
    if not known:
        return body(expected)
    with el.scope():
        boundary, row = next_stamp(), []
        for term, pattern in known:
            subject = solver.eval(term)
            elaborated, value = pattern_rules.elaborate(el, pattern, solver.type_of(subject) or Rigid(NAT))
            identify(solver, subject, value)
            row.append(elaborated)
        arm = Arm(row, Ref(TRUE), span, solver.facts)
        arm.body, type = body(expected)
        if expected is None:
            type = _outside(el, type, boundary, span)
    return Match([term for term, _ in known], [arm], embed(type), span), type


def _outside(el: Elaborator, type: Value, boundary: int, span: Span) -> Value:
    """An inferred type may not mention the `k` of `n < m`, which the program does not name."""
    closed = el.solver.within(quote(type), boundary)
    if any([var.stamp > boundary for var in free_variables(closed)]):
        raise type_errors.TypeNeedsArm(span, Printer(el.solver).show(type)).error()
    return el.solver.eval(closed)
