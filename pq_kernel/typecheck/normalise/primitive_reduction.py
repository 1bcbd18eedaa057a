"""What primitives and gates give inside a type."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel.core import GateDefinition, WireBundle
from pq_kernel.core.builtins import FALSE, TRUE
from pq_kernel.typecheck.normalise.polynomials import NATURAL_OPERATIONS, Arithmetic
from pq_kernel.typecheck.normalise.semantic_values import NOTHING, Rigid, Value, VNat, VPair, VReal, explicit_arguments

if TYPE_CHECKING:
    from pq_kernel.typecheck.normalise.normaliser import Normaliser

_REAL_OPERATIONS: dict[str, Callable[..., float]] = {
    "realAdd": operator.add,
    "realSub": operator.sub,
    "realMul": operator.mul,
    "realPow": operator.pow,
    "realEq": operator.eq,
    "realLess": operator.lt,
    "/": operator.truediv,
    "negate": operator.neg,
    "toReal": lambda n: float(n),  # `float` itself would give 0.0 with no argument
    "floor": lambda x: max(0, math.floor(x)),
    "pi": lambda: math.pi,
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log")},
}


def reduce(normaliser: Normaliser, operation: str, value: Rigid) -> Value:
    if operation in NATURAL_OPERATIONS and len(value.spine) == 2:
        return Arithmetic(normaliser).reduce(operation, value)
    if operation not in _REAL_OPERATIONS:
        return value
    numbers: list[float] = []
    for argument in [normaliser.force(argument) for argument in value.arguments]:
        if isinstance(argument, VReal):
            numbers.append(argument.value)
        elif isinstance(argument, VNat) and not argument.products:
            numbers.append(argument.constant)
        else:
            return value
    try:
        result = _REAL_OPERATIONS[operation](*numbers)
    except (ArithmeticError, ValueError, TypeError):  # outside its domain, or short of arguments
        return value
    if isinstance(result, bool):
        return Rigid(TRUE if result else FALSE)
    return VNat(result) if isinstance(result, int) else VReal(result)


def gate_shape(head: GateDefinition, value: Rigid) -> Value:
    given = explicit_arguments(value.spine)
    if len(given) == head.parameters + len(head.inputs) + head.controlled:
        return VPair(_shape(head.output), given[-1]) if head.controlled else _shape(head.output)
    return value


def _shape(wires: WireBundle) -> Value:
    return VPair(_shape(wires[0]), _shape(wires[1])) if isinstance(wires, tuple) else NOTHING
