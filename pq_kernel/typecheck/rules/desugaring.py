"""Forms that stand for plain applications: `do`, idiom brackets, unary minus, `$`, `|>` and `::`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel.core import Bang, Constructor, Global, Mode, Pi
from pq_kernel.errors import PQError
from pq_kernel.syntax import surface
from pq_kernel.syntax.surface import Apply, Expr, Name
from pq_kernel.typecheck.rules import names

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def expand(el: Elaborator, expr: Expr) -> Expr:
    span = expr.span
    match expr:
        case surface.Negate():
            return Apply(span, names.builtin(el, "negate", span), [expr.operand])
        case surface.Binary() if expr.operator.text == "::":
            return Apply(span, names.builtin(el, "VCons", expr.operator.span), [expr.left, expr.right])
        case surface.Binary() if expr.operator.text == "$" and names.library_name(el, expr.operator):
            return Apply(span, expr.left, [expr.right])
        case surface.Binary() if expr.operator.text == "|>" and names.library_name(el, expr.operator):
            if _depends_on_next_argument(el, expr.right):
                return Apply(span, expr.right, [expr.left])
        case surface.Bind():
            return _do_binding(el, expr)
        case surface.Idiom():
            function, arguments = _idiom_parts(el, expr)
            result: Expr = Apply(span, Name(span, "pure"), [function])
            for argument in arguments:
                result = Apply(span, Name(span, "ap"), [result, argument])
            return Apply(span, Name(span, "join"), [result])
    return expr


def _idiom_parts(el: Elaborator, idiom: surface.Idiom) -> tuple[Expr, list[Expr]]:
    """`[| a && b |]` is `[| (&&) a b |]`, unless the operator takes the computations themselves, as `>>=` does."""
    call = el.nest(idiom.function) if isinstance(idiom.function, surface.Chain) else None
    if idiom.arguments or not isinstance(call, surface.Binary):
        return idiom.function, idiom.arguments
    try:
        el.solver.would_succeed(lambda: el.infer(call))
    except PQError as error:
        if error.kind != "type":
            raise
        return call.operator, [call.left, call.right]
    return call, []


def _depends_on_next_argument(el: Elaborator, call: Expr) -> bool:
    """As the type of `zeros` does. The library's `|>` cannot take such a function, so `3 |> zeros` is `zeros 3`."""
    given = 0
    while isinstance(call, Apply):
        given += len(call.arguments)
        call = call.function
    target = names.find(el, call) if isinstance(call, Name) else None
    type = target.type if target else None
    while isinstance(type, Pi | Bang):
        if isinstance(type, Pi) and type.mode is Mode.EXPLICIT:
            if not given:
                return type.dependent
            given -= 1
        type = type.body if isinstance(type, Pi) else type.type
    return False


def capitalised(
    binding: surface.Binding, lookup: Callable[[str], Global | None]
) -> surface.Binding | surface.Definition:
    """`N = 15` and `Reg n = Vec Qubit n` look like patterns, but define a name if it is no constructor."""
    pattern = binding.pattern
    if not isinstance(pattern, surface.ConstructorPattern) or isinstance(lookup(pattern.name.text), Constructor):
        return binding
    if not pattern.arguments:
        variable = surface.VariablePattern(pattern.span, pattern.name.text)
        return surface.Binding(binding.span, variable, binding.value, binding.doc)
    clause = surface.Clause(binding.span, pattern.arguments, binding.value)
    return surface.Definition(binding.span, pattern.name, None, [clause], [], binding.doc)


def _do_binding(el: Elaborator, line: surface.Bind) -> Expr:
    """A `do` block uses the `bind` or `>>=` in scope, the user's own before the prelude's."""
    place = line.action.span
    if line.pattern is None and not el.strict:
        return Apply(line.span, Name(place, "seq"), [line.action, line.rest])
    bind, operator = Name(place, "bind"), Name(place, ">>=")
    if el.strict and names.library_name(el, bind) and not names.library_name(el, operator):
        bind = operator
    rest = surface.Lambda(line.rest.span, [line.pattern or surface.VariablePattern(place, "_")], line.rest)
    return Apply(line.span, bind, [line.action, rest])
