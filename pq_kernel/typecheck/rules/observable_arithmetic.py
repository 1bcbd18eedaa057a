"""Real numbers among observables, as in `-1.05 + 0.4 * pauliZ 0 - pauliX 1 / 2`.

Decimals, `/` and unary minus belong to `Real`, and a class for them would change the inferred types of programs.
So they are rewritten to `scale`, and only where the library's `Observable` is plainly meant.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Bang, Global, Pi, Ref, Term, Var
from pq_kernel.core.builtins import REAL
from pq_kernel.source import Span
from pq_kernel.syntax.surface import Apply, Binary, Expr, Lambda, Name, Number, Vector
from pq_kernel.typecheck.library_path import LIBRARY
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, is_global
from pq_kernel.typecheck.rules import applications, names
from pq_kernel.typecheck.scope import Declarations

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

_MODULE = (LIBRARY / "observables.pq").resolve()
_ARITHMETIC = ("+", "-", "*", "/", "^", "negate")
_MOST_PARTS = 60  # that are searched for an observable, so that a long sum of reals does not take quadratic time


def observable_type(declarations: Declarations) -> Global | None:
    """None unless the module has been imported. It is found there, whatever has been shadowed."""
    module = declarations.modules.get(_MODULE) if declarations.modules else None
    return module.exports.names["Observable"] if module else None


def rule_observable(el: Elaborator, expr: Expr, expected: Value | None) -> Typed | None:
    """The observable rule, which is ours.

        Γ ⊢ R : Real   gives   Γ ⊢ scale R 1 : Observable

    This half takes arithmetic as that of observables, if one is wanted or is among the operands. `as_observable` then
    converts the operands that are Reals.
    """
    observable = observable_type(el.surroundings.scope.declarations)
    if observable is None or not (operation := _operation(el, expr)):
        return None
    goal, span, (operator, operands) = el.goal(expected), expr.span, operation
    is_open = goal is None or isinstance(goal, Flex)
    if not (_holds_observable(el, expr, observable) if is_open else goal and is_global(goal, observable)):
        return None
    if operator.text == "negate":
        operator, operands = _scale(el, span), [Number(span, -1.0), *operands]
    elif operator.text == "/":
        operator, operands = _scale(el, span), [Binary(span, operator, Number(span, 1.0), operands[1]), operands[0]]
    return applications.rule_app(el, operator, operands, Rigid(observable), span)


def as_observable(el: Elaborator, term: Term, type: Value, goal: Value, span: Span) -> Term | None:
    """A Real as that multiple of the identity, where an observable is wanted."""
    observable = observable_type(el.surroundings.scope.declarations)
    if observable is None or not is_global(goal, observable) or not is_global(el.whnf(type), REAL):
        return None
    return el.check(Apply(span, _scale(el, span), [names.Elaborated(span, term, type), Number(span, 1)]), goal)


def _scale(el: Elaborator, span: Span) -> Name:
    return names.Resolved(span, "scale", el.surroundings.scope.declarations.modules[_MODULE].exports.names["scale"])


def _operation(el: Elaborator, expr: Expr) -> tuple[Name, list[Expr]] | None:
    if isinstance(expr, Binary) and names.library_name(el, expr.operator) in _ARITHMETIC:
        return expr.operator, [expr.left, expr.right]
    if isinstance(expr, Apply) and len(expr.arguments) == 1 and names.library_name(el, expr.function) == "negate":
        assert isinstance(expr.function, Name)
        return expr.function, expr.arguments
    return None


def _holds_observable(el: Elaborator, expr: Expr, observable: Global) -> bool:
    """Judged from the types of names. Under a lambda, which may hide a name, only the library's are trusted."""
    pending = [(expr, False)]
    for _ in range(_MOST_PARTS):
        if not pending:
            break
        part, is_hidden = pending.pop()
        part = el.nest(part)
        head, arguments = (part.function, part.arguments) if isinstance(part, Apply) else (part, [])
        if operation := _operation(el, part):
            pending += [(operand, is_hidden) for operand in operation[1]]
        elif isinstance(part, Lambda):
            pending.append((part.body, True))
        elif isinstance(part, Vector):
            pending += [(item, is_hidden) for item in part.items[:2]]
        elif (library := names.library_name(el, head)) in ("sum", "map") and arguments:
            pending.append((arguments[0], is_hidden))
        elif isinstance(head, Name) and (library or not is_hidden) and _gives(el, names.find(el, head), observable):
            return True
    return False


def _gives(el: Elaborator, meaning: Var | Global | None, observable: Global) -> bool:
    type = getattr(meaning, "type", None)
    if isinstance(meaning, Var) and is_global(el.whnf(el.solver.eval(meaning.type)), observable):
        return True
    while isinstance(type, Pi | Bang):
        type = type.body if isinstance(type, Pi) else type.type
    return isinstance(type, Ref) and type.target is observable
