"""Statements, which extend the typing context. One that is pure and closed becomes a declaration."""

from __future__ import annotations

from functools import partial

from pq_kernel.core import (
    Arm,
    Definition,
    Global,
    Local,
    Match,
    Pattern,
    PCon,
    PVar,
    Ref,
    Suspend,
    Term,
    Var,
    next_stamp,
)
from pq_kernel.core.builtins import UNIT_VALUE
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.checked_items import Statement
from pq_kernel.typecheck.declarations.definition_variants import may_ask_for_reuse, offer_variants
from pq_kernel.typecheck.effects import call_graph, effect_inference
from pq_kernel.typecheck.errors import phase_errors
from pq_kernel.typecheck.normalise.derived_constraints import can_be_dropped, is_parameter
from pq_kernel.typecheck.normalise.semantic_values import Facts, Thunk, Value, VBang, VPi
from pq_kernel.typecheck.normalise.substitution import substitute
from pq_kernel.typecheck.normalise.term_traversal import free_variables, pattern_variables
from pq_kernel.typecheck.normalise.universe import definition_gives_kind, gives_kind
from pq_kernel.typecheck.passes import strategies, usage_reports
from pq_kernel.typecheck.passes.generalisation import conclude, generalise
from pq_kernel.typecheck.passes.pipeline import Checked
from pq_kernel.typecheck.passes.usage import Irregular
from pq_kernel.typecheck.passes.zonking import Zonker
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import bindings, matches, pattern_rules, transparency
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.rules.reuses import Reuse, relied_on
from pq_kernel.typecheck.scope import Surroundings, Variable
from pq_kernel.typecheck.unify.solver import Solver


def check(
    surroundings: Surroundings, binding: surface.Binding, given_up: frozenset[Reuse] = frozenset()
) -> Statement | list[Global]:
    """A statement, or else the definitions that it counts as."""
    found: list[Pattern] = []  # the pattern, from the latest attempt

    def build(el: Elaborator) -> Typed:
        term, type = bindings.value_of(el, binding)
        written = binding.pattern
        if _is_reusable_function(el, term, type):
            while isinstance(written, surface.TypedPattern):  # the annotation is of the function, and not of its `!`
                written = written.pattern
                pattern_rules.agree(el, written, type)
            term, type = Suspend(term, binding.value.span, el.sections.get(term)), VBang(type)
        with el.scope():
            boundary = next_stamp()
            found[:] = matches.bind_patterns(el, [written], [(None, type)])
            matches.require_coverage(el, [(None, type)], [found[:]], binding.pattern.span, binding=True)
            for var in pattern_variables(found[0]):  # what the match taught would be forgotten with the scope
                var.type = el.solver.within(var.type, boundary)
        return term, type

    def with_variants(declared: list[Definition], term: Term) -> list[Global]:
        for position, definition in enumerate(declared):
            infer = partial(_variant, binding, position, given_up)
            offer_variants(definition, term, relied_on(checked.el), surroundings, infer)
        return [*declared]

    checked = strategies.check(surroundings, build, given_up=given_up)
    pattern = found[0]
    declares = not free_variables(checked.term) and _may_declare(surroundings, pattern)
    if declares and isinstance(pattern, PVar) and call_graph.is_value(checked.term):
        term, type = generalise(checked)
        definition = _definition(surroundings, pattern.var, term, type, binding.doc)
        definition.unsure_delays = effect_inference.note_delays(term, surroundings.options)
        return with_variants([definition], term)
    term, type = conclude(checked)
    pattern = Zonker(checked.el).pattern(pattern)
    effect_inference.check(term, call_graph.of_term(term), checked.el.surroundings.options)
    if declares and effect_inference.is_pure(term):
        declared = _declarations(surroundings, pattern, term, type, binding.doc)
        if declared:
            return with_variants(declared, term)
    return _statement(checked, term, type, pattern)


def _variant(
    binding: surface.Binding,
    position: int,
    base: frozenset[Reuse],
    surroundings: Surroundings,
    given_up: frozenset[Reuse],
) -> Definition | None:
    declared = check(surroundings, binding, base | given_up)
    variant = declared[position] if isinstance(declared, list) else None  # a call in front may make it a statement
    return variant if isinstance(variant, Definition) else None


def of_unit(checked: Checked) -> Statement:
    """An expression of type `Unit` is the statement `let () = …`."""
    term, type = conclude(checked)
    effect_inference.check(term, call_graph.of_term(term), checked.el.surroundings.options)
    return _statement(checked, term, type, PCon(UNIT_VALUE, [], []))


def _is_reusable_function(el: Elaborator, term: Term, type: Value) -> bool:
    """A function that captures statement variables, but only parameters, may be called many times."""
    captured = free_variables(term) if isinstance(el.whnf(type), VPi) else []
    if not captured or not transparency.can_be_repeated(el, term):
        return False
    return all(is_parameter(el.solver, el.solver.eval(var.type)) for var in captured)


def _may_declare(surroundings: Surroundings, pattern: Pattern) -> bool:
    """A declaration cannot discard the live variable that it would hide."""
    hidden = [surroundings.scope.variables.get(var.name) for var in pattern_variables(pattern)]
    return not any(variable and variable.is_owed for variable in hidden)


def _definition(surroundings: Surroundings, var: Var, body: Term, type: Term, doc: str) -> Definition:
    definition = Definition(var.name, var.span, doc, surroundings.library)
    definition.type, definition.body = type, body
    definition.gives_kind = definition_gives_kind(body, type)
    return definition


def _declarations(surroundings: Surroundings, pattern: Pattern, term: Term, type: Term, doc: str) -> list[Definition]:
    """A definition for each variable of the pattern, which takes its part of one definition for the whole."""
    if isinstance(pattern, PVar):
        return [_definition(surroundings, pattern.var, term, type, doc)]
    solver = Solver(surroundings)
    if not is_parameter(solver, solver.eval(type)):  # taking one part would drop the others
        return []
    whole = _definition(surroundings, Var("%whole", type), term, type, "")
    parts: dict[Var, Term] = {}
    declared: list[Definition] = []
    for var in pattern_variables(pattern):
        if var.erased:
            continue
        own_type = substitute(var.type, parts)
        if free_variables(own_type):
            return []
        body = substitute(Match([Ref(whole)], [Arm([pattern], Local(var), var.span)], own_type, var.span), {})
        declared.append(_definition(surroundings, var, body, own_type, doc))
        parts[var] = Ref(declared[-1])
    return declared


def _statement(checked: Checked, term: Term, type: Term, pattern: Pattern) -> Statement:
    el, solver = checked.el, checked.el.solver
    scope, affine = el.surroundings.scope, el.surroundings.options.affine
    if gives_kind(term):
        raise phase_errors.KindKept(solver.place).error()
    used, has_reuses = linear_uses(checked), bool(relied_on(el))
    spent = {var.name: scope.variables[var.name]._replace(used_at=checked.used[var] or var.span) for var in used}
    variables = extended(scope.variables, spent)
    bound = [var for var in pattern_variables(pattern) if not var.erased]
    dropped, types = [], {}
    for var in bound:
        value = solver.eval(var.type)
        linear, hidden = not is_parameter(solver, value), variables.get(var.name)
        if var.name == "_":
            if linear and not (affine or can_be_dropped(solver, value)):
                raise usage_reports.explain(solver, Irregular("never", var, Facts(), var.span, None))
            if linear:
                dropped.append(var)
            continue
        if hidden and hidden.is_owed:
            if not (affine or can_be_dropped(solver, solver.eval(hidden.var.type))):
                raise usage_reports.shadowed(solver, hidden.var, var.span)
            dropped.append(hidden.var)
        types[var.name] = Printer(solver, variables, hidden=var.name).show(value)
        relies = has_reuses and may_ask_for_reuse(var.type)
        variables = extended(variables, {var.name: Variable(var, types[var.name], linear, relies_on_reuse=relies)})
    if isinstance(pattern, PVar):
        _define(el, pattern.var, term)
    else:
        _keep_origins(el, pattern, term)
    return Statement(scope._replace(variables=variables), term, type, pattern, bound, used, dropped, types)


def _define(el: Elaborator, var: Var, term: Term) -> None:
    """As for a `let`, but decided now, so that the variable does not keep its elaborator alive."""
    bindings.define(el, var, term, el.solver.eval(var.type))
    if var.definition is not None:
        var.definition = Thunk({}, term, None if el.solver.known(var) else _never)


def _keep_origins(el: Elaborator, pattern: Pattern, term: Term) -> None:
    """No type looks into a variable of a pattern, but the note on delayed effects follows the code that it holds."""
    for var in pattern_variables(pattern):
        type = el.solver.eval(var.type)
        if var.definition is None and transparency.may_hold_code(el, type) and is_parameter(el.solver, type):
            part = Match([term], [Arm([pattern], Local(var), var.span)], var.type, var.span)
            var.definition = Thunk({}, substitute(part, {}), _never)


def _never() -> bool:
    return False


def linear_uses(checked: Checked) -> list[Var]:
    """The linear statement variables that a term uses."""
    variables = checked.el.surroundings.scope.variables
    named = [(var, variables[var.name]) for var in checked.used if var.name in variables]
    return [var for var, variable in named if variable.var is var and variable.linear]


def hide(surroundings: Surroundings, declared: list[Global], span: Span | None) -> dict[str, Variable] | None:
    """The statement variables without those that new declarations hide, or None if there are none such."""
    variables = surroundings.scope.variables
    hidden = {target.name: target for target in declared if target.name in variables}
    for name, target in hidden.items():
        if variables[name].is_owed:
            raise usage_reports.shadowed(Solver(surroundings), variables[name].var, target.span or span)
    return {name: variable for name, variable in variables.items() if name not in hidden} if hidden else None
