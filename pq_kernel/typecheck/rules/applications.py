"""Applications. What the result must be is used first, and lambdas are checked last, so that most is known for them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.core import App, DataType, Force, Ref, Suspend, Term
from pq_kernel.core.builtins import CIRC, QCHAN, UNIT_VALUE, arrow
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.lifted_types import binds_lift
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VBang, VPi, VSigma, is_global
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import circuit_forms, coercions, named_arguments, names, suspension, transparency
from pq_kernel.typecheck.rules.suspension_placement import Wanted, is_written_lift

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed


class _Waiting(NamedTuple):
    """An argument that no type depends on, so it can be checked later."""

    slot: App
    expr: surface.Expr
    type: Value
    wanted: Wanted
    call: Span | None  # the outermost


def rule_app(
    el: Elaborator, function: surface.Expr, arguments: list[surface.Expr], expected: Value | None, span: Span
) -> Typed:
    """Rule (app) of Proto-Quipper-D, Definition C.3.

        Γ1 ⊢ M : (x : A) -> B[x]  and  Γ2 ⊢ N : A   give   Γ1 + Γ2 ⊢ M N : B[Sh(N)]

    Inside a type this is (app').

    A function and its arguments. A name on its own comes here too, for its unwritten ones.
    """
    call = el.outermost_call = named_arguments.around(el.outermost_call, span)
    function = el.nest(function)
    while isinstance(function, surface.Apply):
        arguments = function.arguments + arguments
        function = el.nest(function.function)
    if not isinstance(function, surface.Name) or function.text == "_":
        term, type = el.infer(function)
        el.outermost_call = call
        return _apply(el, function.span, term, type, arguments, expected)
    if twin := circuit_forms.for_channels(el, function):
        return _on_circuit_or_channel(el, function, twin, arguments, expected, span)
    return _named(el, function, arguments, expected, span)


def _on_circuit_or_channel(
    el: Elaborator,
    name: surface.Name,
    twin: surface.Name,
    arguments: list[surface.Expr],
    expected: Value | None,
    span: Span,
) -> Typed:
    own = names.library_name(el, name)
    if own == "box" and len(arguments) > 2:
        term, type = _on_circuit_or_channel(el, name, twin, arguments[:2], None, span)
        return _apply(el, name.span, term, type, arguments[2:], expected)
    if own == "box":

        def circuit() -> Typed | None:
            term, type = _named(el, name, arguments, expected, span)
            el.on_channel[name.span] = circuit_forms.branches(el, type)
            return None if el.on_channel[name.span] else (term, type)

        wants_channel = el.on_channel.get(name.span) or (expected is not None and is_global(el.whnf(expected), QCHAN))
        return (not wants_channel and el.solver.attempt(circuit)) or _named(el, twin, arguments, expected, span)
    is_plain = bool(arguments) and (own == "unbox" or isinstance(el.nest(arguments[0]), surface.Tuple))
    if is_plain and own == "apply" and circuit_forms.applies_a_channel(el, arguments[0]):
        return _named(el, twin, arguments, expected, span)
    el.could_learn_more = el.could_learn_more or not is_plain
    if el.strategy.refines_fully and not is_plain:
        return _apply(el, name.span, *circuit_forms.on_either(el, name, twin), arguments, expected)
    return _named(el, name, arguments, expected, span)


def _named(
    el: Elaborator, function: surface.Name, arguments: list[surface.Expr], expected: Value | None, span: Span
) -> Typed:
    term, type = names.lookup(el, function, expected, bool(arguments))
    target = term.target if isinstance(term, Ref) else None
    if isinstance(target, DataType) and arguments and not el.solver.in_type:
        term, type = el.in_type(
            surface.Apply(span, names.Resolved(function.span, target.name, target), arguments), None
        )
        return el.rule_shape(term, span), type
    if arguments and target is not None and target is el.surroundings.prelude.get("unbox"):
        term, type, arguments = rule_unbox(el, term, type, arguments)
    if not arguments and expected is None and not el.strict and target and el.is_function(type, under_bang=False):
        return Suspend(term, span), VBang(type)  # in a .dpq file, `let f = g` keeps the `!` of `g`
    term, type = _apply(el, function.span, term, type, arguments, expected)
    return circuit_forms.as_channel_type(el, term) if target is CIRC else term, type


def rule_unbox(
    el: Elaborator, term: Term, type: Value, arguments: list[surface.Expr]
) -> tuple[Term, Value, list[surface.Expr]]:
    """Rule (unbox) of Proto-Quipper-L, Table 3.

        Φ ⊢ unbox : QChan(P, A) -> !(P -> A), where the paper has no `!`

    `unbox` opens channels too, so its first argument decides which primitive it is.
    """
    span = arguments[0].span
    written = circuit_forms.gate_as_circuit(el, el.nest(arguments[0]), Rigid(CIRC)) or arguments[0]
    first = names.Elaborated(span, *coercions.expose(el, *el.infer(written), span))
    if is_global(el.whnf(first.type), QCHAN):
        opener = el.surroundings.prelude["unboxChan"]
        term, type = Ref(opener, span), el.solver.eval(opener.type)
    return term, type, [first, *arguments[1:]]


def _apply(
    el: Elaborator, head: Span, term: Term, type: Value, arguments: list[surface.Expr], expected: Value | None
) -> Typed:
    solver = el.solver
    whole_type, call = type, el.outermost_call
    waiting: list[_Waiting] = []
    for position, expr in enumerate(arguments):
        term, type = coercions.expose(el, term, type, head)
        if isinstance(el.whnf(type), Flex) and waiting:
            _check_waiting(el, head, waiting)
            term, type = coercions.expose(el, term, type, head)
        goal = el.whnf(type)
        if opened := coercions.rule_apply(el, goal, head):
            opener, goal = opened
            term = Force(App(opener, term))
        elif isinstance(goal, Flex):
            function_type = solver.eval(arrow(embed(solver.fresh()), embed(solver.fresh())))
            goal = function_type if solver.unify(goal, function_type) else goal
        if not isinstance(goal, VPi):
            places = [argument.span for argument in arguments]
            raise type_errors.TooManyArguments(head, Printer(solver).show(whole_type), places, position).error()
        term = App(term, Ref(UNIT_VALUE))  # a stand-in, until the argument is checked
        wanted = suspension.wanted_by(el, term.function, goal)
        if goal.term.dependent:
            written = el.nest(expr)
            argument = _check_argument(
                el, head, el.argument_names.get(written.span, written), goal.domain, wanted, call
            )
            term.argument = transparency.mentioned_by_type(el, argument, expr.span)
            if not isinstance(el.whnf(goal.domain), VBang):
                named_arguments.note(el, call, written, term.argument)
            type = solver.codomain(goal, solver.eval(term.argument))
        else:
            waiting.append(_Waiting(term, el.nest(expr), goal.domain, wanted, call))
            type = solver.codomain(goal)
        el.note_call(term, goal, type, expr.span)
    if expected is not None and waiting:
        term, type = coercions.supply(el, term, type, head)
        lifted = el.whnf(type)
        if isinstance(lifted, VBang) and is_written_lift(el, term) and _is_dependent(el, expected):
            _suggest(el, lifted.type, expected)  # it will be forced again, and such a type cannot be inferred
        else:
            _suggest(el, type, expected)
    _check_waiting(el, head, waiting)
    solver.wake()
    return coercions.supply(el, term, type, head)


def _is_dependent(el: Elaborator, type: Value) -> bool:
    while isinstance(type := el.whnf(type), VPi | VSigma):
        if type.term.dependent:
            return True
        type = el.solver.codomain(type)
    return False


def _suggest(el: Elaborator, result: Value, expected: Value) -> None:
    """Lets the expected type guide the arguments, where no coercion could come between."""
    found, goal = el.whnf(result), el.whnf(expected)
    if (isinstance(goal, Flex) and not isinstance(found, Flex)) or isinstance(found, VBang):
        return
    if not (isinstance(found, Flex) and binds_lift(el.solver, goal)):
        el.solver.suggest(result, expected)


def _check_waiting(el: Elaborator, head: Span, waiting: list[_Waiting]) -> None:
    waiting.sort(key=lambda each: isinstance(each.expr, surface.Lambda | surface.Hole))
    for slot, expr, type, wanted, call in waiting:
        slot.argument = _check_argument(el, head, expr, type, wanted, call)
    waiting.clear()


def _check_argument(
    el: Elaborator, head: Span, expr: surface.Expr, type: Value, wanted: Wanted, call: Span | None
) -> Term:
    # The function is worth a label only beside a mismatch of the whole argument.
    apart = head.end <= expr.span.start or expr.span.end <= head.start
    outer, el.caller = el.caller, (head, expr.span) if apart else None
    el.plain_argument = None if isinstance(el.solver.force(type), VBang) else (expr, call)
    try:
        if wanted is not Wanted.BY_TYPE and isinstance(type, VBang):
            return suspension.rule_lift(el, el.nest(expr), type, wanted)
        return el.check(expr, type)
    finally:
        el.caller = outer
