"""`A + B` and `A ⊕ B`, which both stand for `Either A B`. Between numbers, `+` still adds, inside a type too."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Bang, Pi, Ref
from pq_kernel.core.builtins import TYPE
from pq_kernel.syntax import surface
from pq_kernel.typecheck.normalise.semantic_values import Flex, Value, is_global
from pq_kernel.typecheck.rules import names

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

_DEEPEST = 3  # operators that are looked under for a type, so that a long sum of numbers takes linear time
_TYPE_FORMS = surface.Arrow | surface.Bang | surface.Quantified | surface.DependentPair


def as_either(el: Elaborator, expr: surface.Binary, expected: Value | None) -> surface.Apply | None:
    """None if this is no sum of types. A program's own `+` or `⊕` is never one."""
    if expr.operator.text not in ("+", "⊕") or not names.library_name(el, expr.operator):
        return None
    goal = el.goal(expected)
    is_type = (
        _is_plainly_a_type(el, expr, _DEEPEST) if goal is None or isinstance(goal, Flex) else is_global(goal, TYPE)
    )
    if is_type or expr.operator.text == "⊕":
        return surface.Apply(expr.span, names.builtin(el, "Either", expr.operator.span), [expr.left, expr.right])
    return None


def _is_plainly_a_type(el: Elaborator, expr: surface.Expr, depth: int) -> bool:
    """Judged from the types of names, since inferring an operand first would change how numbers are inferred."""
    if isinstance(expr, surface.Chain):
        operands = [part for part in expr.parts[:3] if isinstance(part, surface.Expr)]
        return depth > 0 and any(_is_plainly_a_type(el, operand, depth - 1) for operand in operands)
    if isinstance(expr, surface.Binary):
        is_former = depth > 0 and expr.operator.text in ("+", "⊕", "*")
        return is_former and any(_is_plainly_a_type(el, operand, depth - 1) for operand in (expr.right, expr.left))
    head = expr.function if isinstance(expr, surface.Apply) else expr
    target = names.find(el, head) if isinstance(head, surface.Name) else None
    type = target.type if target else None
    while isinstance(type, Pi | Bang):
        type = type.body if isinstance(type, Pi) else type.type
    return isinstance(expr, _TYPE_FORMS) or (isinstance(type, Ref) and type.target is TYPE)
