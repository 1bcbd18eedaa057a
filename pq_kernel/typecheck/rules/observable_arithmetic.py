"""Real numbers among observables, as in `-1.05 + 0.4 * pauliZ 0 - pauliX 1 / 2`.

Decimals, `/` and unary minus belong to `Real`, and a class for them would change the inferred types of programs.
So they are rewritten to `scale`, and only where the library's `Observable` is plainly meant.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from pq_kernel.core import App, Bang, Global, Pi, Ref, Term, Var
from pq_kernel.core.builtins import REAL
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax.surface import Apply, Binary, Expr, Lambda, Name, Number, Vector
from pq_kernel.typecheck.library_path import LIBRARY
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, is_global
from pq_kernel.typecheck.normalise.term_traversal import head_global
from pq_kernel.typecheck.rules import applications, names
from pq_kernel.typecheck.scope import Declarations

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

_MODULE = (LIBRARY / "observables.pq").resolve()
_ARITHMETIC = ("+", "-", "*", "/", "^", "negate")
_LIKELY_REAL = ("at", "min", "max")  # so `energy ws = at 0 ws * pauliZ 0` takes a vector of Reals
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
    if observable is None:
        return None
    if not (operation := _operation(el, expr)):
        return _call(el, expr, expected, observable) if isinstance(expr, Apply) else None
    goal, span, (operator, operands) = el.goal(expected), expr.span, operation
    is_open = goal is None or isinstance(goal, Flex)
    if not (_holds_observable(el, expr, observable) if is_open else goal and is_global(goal, observable)):
        return None
    if operator.text == "negate":
        operator, operands = _scale(el, span), [Number(span, -1.0), *operands]
    elif operator.text == "/":
        operator, operands = _scale(el, span), [Binary(span, operator, Number(span, 1.0), operands[1]), operands[0]]
    return applications.rule_app(el, operator, operands, Rigid(observable), span)


def _call(el: Elaborator, expr: Apply, expected: Value | None, observable: Global) -> Typed | None:
    """A call such as `at 0 weights`, where an observable is wanted, may be one of Reals.

    `sum` adds from the left, which takes quadratic time on sorted terms. So it gives way to `sumObservables`.
    """
    goal, head = el.goal(expected), expr.function
    is_sum = names.library_name(el, head) == "sum" and len(expr.arguments) == 1
    if goal is None or isinstance(goal, Flex):
        if not (is_sum and _holds_observable(el, expr, observable)):
            return None
    elif not is_global(goal, observable):
        return None

    def real() -> Typed | None:
        with suppress(PQError):
            return el.solver.attempt(lambda: (el.check(expr, Rigid(REAL)), Rigid(REAL)))
        return None

    if names.library_name(el, head) in _LIKELY_REAL and (weight := real()):
        return weight
    function = _from_module(el, head.span, "sumObservables") if is_sum else head
    try:
        return el.solver.attempt(lambda: applications.rule_app(el, function, expr.arguments, expected, expr.span))
    except PQError as error:
        is_general = isinstance(head, Name) and not _gives(el, names.find(el, head), observable)
        if error.kind == "type" and is_general and (weight := real()):
            return weight
        raise


def as_observable(el: Elaborator, term: Term, type: Value, goal: Value, span: Span) -> Term | None:
    """A Real as that multiple of the identity, where an observable is wanted."""
    observable = observable_type(el.surroundings.scope.declarations)
    if observable is None or not is_global(goal, observable) or not is_global(el.whnf(type), REAL):
        return None
    return el.check(Apply(span, _scale(el, span), [names.Elaborated(span, term, type), Number(span, 1)]), goal)


def _scale(el: Elaborator, span: Span) -> Name:
    return _from_module(el, span, "scale")


def _from_module(el: Elaborator, span: Span, name: str) -> Name:
    return names.Resolved(span, name, el.surroundings.scope.declarations.modules[_MODULE].exports.names[name])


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
        elif (library := names.library_name(el, head)) in ("sum", "product", "map") and arguments:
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
    if isinstance(type, App) and isinstance(type.function, App) and getattr(head_global(type), "name", "") == "Vec":
        type = type.function.argument  # as in `sum terms`
    return isinstance(type, Ref) and type.target is observable
