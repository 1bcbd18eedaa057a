"""Expressions on their own: previews, and the arguments of commands."""

from __future__ import annotations

from pq_kernel.core import Definition, Global, Lam, Mode, Ref, Term
from pq_kernel.core.builtins import SIMPLE, TYPE, UNIT, tensor
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.checked_items import Preview, Statement
from pq_kernel.typecheck.declarations import statements
from pq_kernel.typecheck.effects import call_graph, effect_inference
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VBang, VPi, VSigma, is_boxed, is_global
from pq_kernel.typecheck.normalise.substitution import quote
from pq_kernel.typecheck.normalise.term_traversal import unsolved_metas
from pq_kernel.typecheck.passes import strategies
from pq_kernel.typecheck.passes.generalisation import conclude, generalise
from pq_kernel.typecheck.passes.pipeline import Checked
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import coercions, names, signatures
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.solver import Solver


def item(surroundings: Surroundings, expr: surface.Expr) -> Statement | Preview:
    """An expression that is an item of a cell."""
    checked = _infer(surroundings, expr, None)
    if is_global(checked.el.solver.force(checked.type), UNIT):
        return statements.of_unit(checked)
    return _preview(checked, expr)


def preview(surroundings: Surroundings, expr: surface.Expr) -> Preview:
    return _preview(_infer(surroundings, expr, None), expr)


def argument(surroundings: Surroundings, expr: surface.Expr, function_input: Term | None) -> Preview:
    """An expression that is given to a command. A function of wires comes with its box."""
    checked = _infer(surroundings, expr, function_input)
    preview = _preview(checked, expr)
    solver = checked.el.solver
    type = _unbanged(solver, solver.eval(preview.core_type))
    if preview.is_circuit and isinstance(type, Rigid):
        return preview._replace(function_input=quote(type.arguments[0]))
    inputs = _wire_arguments(solver, type)
    if not inputs or preview.used:
        return preview
    wires = tensor(*inputs)
    return preview._replace(function_input=wires, boxed=_box(surroundings, preview, wires, len(inputs), expr.span))


def conform(surroundings: Surroundings, expr: surface.Expr, written: surface.Expr) -> tuple[Term, Term]:
    def build(el: Elaborator) -> Typed:
        type = signatures.local(el, written)
        return el.check(expr, type), type

    return conclude(strategies.check(surroundings, build))


def _infer(surroundings: Surroundings, expr: surface.Expr, function_input: Term | None) -> Checked:
    def build(el: Elaborator) -> Typed:
        term, type = el.infer(expr)
        function = _unbanged(el.solver, type)
        if function_input is not None and isinstance(function, VPi):
            _fit_input(el.solver, function, el.solver.eval(function_input))
        return term, type

    return strategies.check(surroundings, build, infers_type=True)


def _fit_input(solver: Solver, function: VPi, wires: Value) -> None:
    """Gives a polymorphic function its wires: all in one argument, or one part each."""
    domains = [function.domain]
    while isinstance(rest := solver.force(solver.open(function)[1]), VPi):
        function = rest
        domains.append(rest.domain)
    for domain in reversed(domains[1:]):
        if not isinstance(pair := solver.force(wires), VSigma):
            return
        solver.unify(domain, solver.open(pair)[1])
        wires = pair.domain
    solver.unify(domains[0], wires)


def _unbanged(solver: Solver, type: Value) -> Value:
    while isinstance(type := solver.force(type), VBang):
        type = type.type
    return type


def _preview(checked: Checked, expr: surface.Expr) -> Preview:
    el, solver = checked.el, checked.el.solver
    form = _unbanged(solver, checked.type)
    is_circuit = is_boxed(form)
    if is_circuit:
        term, type = coercions.expose(el, checked.term, checked.type, expr.span)
        checked = checked._replace(term=term, type=type)
    term, core_type = generalise(checked)
    found = call_graph.of_term(term)
    effect_inference.check(term, found, el.surroundings.options)
    shown = effect_inference.latent(term) if found & {call_graph.MEASURES, call_graph.LIFTS} else ()
    named = _named(el, expr)
    text = Printer(solver, el.surroundings.scope.variables).show(solver.eval(named.type if named else core_type))
    return Preview(term, core_type, text, statements.linear_uses(checked), shown, is_circuit, isinstance(form, VPi))


def _named(el: Elaborator, expr: surface.Expr) -> Global | None:
    """A bare name is shown with its type as it was declared."""
    target = names.find(el, expr) if isinstance(expr, surface.Name) else None
    return target if isinstance(target, Global) else None


def _wire_arguments(solver: Solver, type: Value) -> list[Term]:
    """The types of a function's arguments, if they are all simple."""
    inputs = []
    while isinstance(type, VPi):
        known = not unsolved_metas(quote(type.domain)) and not obstacles(solver, SIMPLE, type.domain)
        if type.mode is not Mode.EXPLICIT or not known:
            return []
        inputs.append(quote(type.domain))
        type = _unbanged(solver, solver.open(type)[1])
    return inputs


def _argument_names(function: Term, arity: int) -> list[str]:
    """The function's own names for its arguments, which pictures then give to the wires."""
    body = function.target.body if isinstance(function, Ref) and isinstance(function.target, Definition) else function
    own = []
    while isinstance(body, Lam):
        if body.mode is Mode.EXPLICIT:
            own.append(body.var.name)
        body = body.body
    usable = len(set(own)) == len(own) == arity and all(name[0].isalpha() for name in own)
    return own if usable else [f"%{position}" for position in range(arity)]


def _box(surroundings: Surroundings, preview: Preview, wires: Term, arity: int, span: Span) -> Term:
    def build(el: Elaborator) -> Typed:
        function: surface.Expr = names.Elaborated(span, preview.term, el.solver.eval(preview.core_type))
        if arity > 1:
            parts = [surface.Name(span, name) for name in _argument_names(preview.term, arity)]
            pattern = surface.TuplePattern(span, [surface.VariablePattern(span, part.text) for part in parts])
            function = surface.Lambda(span, [pattern], surface.Apply(span, function, list(parts)))
        input_type = names.Elaborated(span, wires, Rigid(TYPE))
        return el.infer(surface.Apply(span, names.builtin(el, "boxChan", span), [input_type, function]))

    return conclude(strategies.check(surroundings, build))[0]
