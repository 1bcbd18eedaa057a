"""Naturals and reals: the operations that become Python's own, and the ones that need a check."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel.errors import PQError
from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.routines import NOWHERE
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.runtime.resource_limits import limit_error
from pq_kernel.evaluate.values.representation import SymbolicReal, Value
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.evaluate.codegen.emitter import Emitter

Inliner = Callable[["Emitter", list[ast.expr], Span | None], ast.expr]
_SURELY_SMALL = 2**62


def _plain(operation: ast.operator) -> Inliner:
    """Division by zero raises Python's error, which the machine translates."""
    return lambda out, values, span: out.atom(routines.binary(values[0], operation, values[1], out.unit.place(span)))


def _comparison(operation: ast.cmpop) -> Inliner:
    return lambda out, values, span: routines.compare(values[0], operation, values[1])


def _subtract(out: Emitter, values: list[ast.expr], span: Span | None) -> ast.expr:
    left, right = values
    difference = routines.binary(left, ast.Sub(), right)
    return ast.IfExp(routines.compare(left, ast.Gt(), right), difference, routines.literal(0), **NOWHERE)


def _multiply(out: Emitter, values: list[ast.expr], span: Span | None) -> ast.expr:
    product = _plain(ast.Mult())(out, values, span)
    is_large = routines.compare(product, ast.Gt(), routines.literal(_SURELY_SMALL))
    return _redo_if(out, is_large, product, _within_digits, [product], span)


def _real(operation: ast.operator, function: Callable[[float, float], float]) -> Inliner:
    def inliner(out: Emitter, values: list[ast.expr], span: Span | None) -> ast.expr:
        result = _plain(operation)(out, values, span)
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


def _check_digits(machine: Machine, digits: float) -> None:
    if digits > machine.limits.max_digits:
        raise limit_error("this number has more than {} digits", "max_digits", machine.limits)


def _within_digits(machine: Machine, number: int) -> int:
    _check_digits(machine, math.log10(number))
    return number


def _power(machine: Machine, base: int, exponent: int) -> int:
    if base < 2:
        return base if exponent else 1
    _check_digits(machine, min(exponent, _SURELY_SMALL) * math.log10(base))
    return int(base**exponent)


def on_reals(machine: Machine, function: Callable[..., Value], arguments: tuple[Value, ...]) -> Value:
    """`function(*arguments)`, for each way that the arguments depend on lifts, with a result that is in range."""
    for index, choice in enumerate(arguments):
        if type(choice) is SymbolicReal:
            return machine.split_choice(arguments, index, lambda chosen: on_reals(machine, function, chosen))
    try:
        result = function(*arguments)
    except ValueError:
        name = function.__name__
        raise PQError("runtime", f"`{name}` is not defined at {arguments[0]!r}", hint=_DOMAINS.get(name, "")) from None
    if type(result) is float and not math.isfinite(result):
        raise OverflowError
    return result


_DOMAINS = {
    "sqrt": "`sqrt` needs a number that is not negative.",
    "log": "`log` needs a positive number.",
    "asin": "`asin` needs a number from -1 to 1.",
    "acos": "`acos` needs a number from -1 to 1.",
}


def _real_power(base: float, exponent: int) -> float:
    # A float cannot hold every exponent, and beyond this one only its parity matters.
    magnitude: float = abs(base) ** min(exponent, 2**1000)
    return -magnitude if base < 0 and exponent % 2 else magnitude


def _checked(function: Callable[..., Value]) -> Callable[..., Value]:
    return lambda machine, *arguments: on_reals(machine, function, arguments)


PRIMITIVES: dict[str, Callable[..., Value]] = {
    "natPow": _power,
    "pi": lambda machine: math.pi,
    "toReal": lambda machine, number: float(number),
    "floor": _checked(lambda number: max(0, math.floor(number))),
    "negate": _checked(lambda number: 0.0 - number),
    "realPow": _checked(_real_power),
    "realEq": _checked(operator.eq),
    "realLess": _checked(operator.lt),
    **{name: _checked(getattr(math, name)) for name in ("sin", "cos", "tan", "atan", "exp", *_DOMAINS)},
}
