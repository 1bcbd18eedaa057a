"""Compiles arithmetic to Python's own operators. A result that may be out of range goes to the runtime's checks."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable

from pq_kernel.evaluate.codegen.emitter import Emitter
from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.routines import NOWHERE
from pq_kernel.evaluate.runtime.arithmetic import SURELY_FEW_BITS, on_reals, within_digits
from pq_kernel.source import Span

Inliner = Callable[[Emitter, list[ast.expr], Span | None], ast.expr]


def _plain(python_operator: ast.operator) -> Inliner:
    """Division by zero raises Python's error, which `explained` translates."""
    return lambda out, values, span: out.atom(
        routines.binary(values[0], python_operator, values[1], out.unit.place(span))
    )


def _comparison(python_operator: ast.cmpop) -> Inliner:
    return lambda out, values, span: routines.compare(values[0], python_operator, values[1])


def _subtract(out: Emitter, values: list[ast.expr], span: Span | None) -> ast.expr:
    """It tests the difference and not the operands, so that a `TracedNat`, which is never negative, has an answer."""
    difference, zero = _plain(ast.Sub())(out, values, span), routines.literal(0)
    return ast.IfExp(routines.compare(difference, ast.Lt(), zero), zero, difference, **NOWHERE)


def _multiply(out: Emitter, values: list[ast.expr], span: Span | None) -> ast.expr:
    product = _plain(ast.Mult())(out, values, span)
    is_large = routines.binary(product, ast.RShift(), routines.literal(SURELY_FEW_BITS))
    return _redo_if(out, is_large, product, within_digits, [product], span)


def _real(python_operator: ast.operator, function: Callable[[float, float], float]) -> Inliner:
    def inliner(out: Emitter, values: list[ast.expr], span: Span | None) -> ast.expr:
        result = _plain(python_operator)(out, values, span)
        is_not_finite = routines.binary(result, ast.Sub(), result)
        return _redo_if(
            out, is_not_finite, result, on_reals, [out.unit.constant(function), routines.pack(values)], span
        )

    return inliner


def _redo_if(
    out: Emitter, test: ast.expr, result: ast.expr, function: object, arguments: list[ast.expr], span: Span | None
) -> ast.expr:
    assert isinstance(result, ast.Name)
    block = out.block
    out.begin_if([test])
    out.assign(result.id, out.call_runtime(function, arguments, span))
    out.block = block
    return result


INLINE: dict[str, Inliner] = {
    "natAdd": _plain(ast.Add()),
    "natSub": _subtract,
    "natMul": _multiply,
    "div": _plain(ast.FloorDiv()),
    "mod": _plain(ast.Mod()),
    "natEq": _comparison(ast.Eq()),
    "natLess": _comparison(ast.Lt()),
    "realAdd": _real(ast.Add(), operator.add),
    "realSub": _real(ast.Sub(), operator.sub),
    "realMul": _real(ast.Mult(), operator.mul),
    "/": _real(ast.Div(), operator.truediv),
}
