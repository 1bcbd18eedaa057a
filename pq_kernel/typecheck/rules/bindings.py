"""`let`, `let rec` and `where`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Let, LetRec, Ref, Suspend, Term, Var, next_stamp
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.semantic_values import Thunk, Value, VBang, VPi, is_wire
from pq_kernel.typecheck.normalise.substitution import embed, quote, substitute
from pq_kernel.typecheck.normalise.universe import names_universe
from pq_kernel.typecheck.rules import (
    binding_groups,
    coercions,
    desugaring,
    functions,
    matches,
    occurrences,
    pattern_rules,
    scope_escape,
    signatures,
    size_inference,
    suspension_placement,
    transparency,
)
from pq_kernel.typecheck.rules.names import Elaborated
from pq_kernel.typecheck.rules.occurrences import LocalBinding

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed


def let_block(el: Elaborator, expr: surface.Let, expected: Value | None) -> Typed:
    groups: list[tuple[list[LocalBinding], bool]]
    if expr.style == "where":
        groups = binding_groups.by_dependency(expr.bindings)
    elif expr.style == "rec":
        groups = [(expr.bindings, True)]
    else:
        groups = [([binding], False) for binding in expr.bindings]

    def rest(position: int, expected: Value | None) -> Typed:
        if position == len(groups):
            return el.elaborate(expr.body, expected)
        group, recursive = groups[position]
        if len(group) == 1 and (closed := _closed_function(el, group[0], recursive)):
            el.has_closed_function = True
            if el.strategy.generalises_locals:
                group, recursive = [_generalised(el, closed)], False
        if recursive:
            return rule_rec(el, group, lambda inner: rest(position + 1, inner), expected, expr.body.span)
        return rule_let(el, group[0], lambda inner: rest(position + 1, inner), expected, expr.body.span)

    return rest(0, expected)


def _closed_function(el: Elaborator, binding: LocalBinding, recursive: bool) -> surface.Definition | None:
    """A local function with no signature that uses no variable from outside, so it could be a definition."""
    function = _as_function(binding)
    if function is None or function.signature is not None:
        return None
    name, free = function.name.text, occurrences.uses(function)
    outside = free - {name}
    captures = any(other in el.locals or other in el.surroundings.scope.variables for other in outside)
    return None if captures or (name in free and not recursive) else function


def _generalised(el: Elaborator, function: surface.Definition) -> surface.Binding:
    infer = el.surroundings.infer_definition
    assert infer is not None
    definition, span = infer(el.surroundings, function), function.name.span
    value = Elaborated(function.span, Suspend(Ref(definition, span)), VBang(el.solver.eval(definition.type)))
    return surface.Binding(function.span, surface.VariablePattern(span, definition.name), value)


def value_of(el: Elaborator, binding: surface.Binding) -> Typed:
    """The right side of a binding, at the type written on its pattern if there is one."""
    written = pattern_rules.annotation(el, binding.pattern)
    if written is not None:
        return el.check(binding.value, written), written
    if pattern_rules.as_name(binding.pattern) is None:
        return matches.scrutinee(el, binding.value)
    return el.infer(binding.value)


def rule_let(el: Elaborator, binding: LocalBinding, body: matches.Body, expected: Value | None, span: Span) -> Typed:
    """Rule (let) of Proto-Quipper-M, Table 5.2.

        Γ1 ⊢ M : A  and  Γ2, x : A ⊢ N : B   give   Γ1 + Γ2 ⊢ let x = M in N : B

    Where B depends on a dynamic lift in M, `scope_escape` builds the lifted type, which is the work of the rule
    named let in Figure 15 of Proto-Quipper-K.
    """
    if el.strict and isinstance(binding, surface.Binding) and _is_capitalised_name(binding.pattern):
        binding = desugaring.capitalised(binding, el.surroundings.scope.declarations.names.get)
    if isinstance(binding, surface.Definition):
        name = surface.VariablePattern(binding.name.span, binding.name.text)
        written = signatures.local(el, binding.signature) if binding.signature else None
        if written:
            el.annotated.append(name.span)
        value, type = functions.rule_lam(el, binding.clauses, written, binding.span)
    else:
        value, type = value_of(el, binding)
        found = pattern_rules.as_name(binding.pattern)
        if found is None:
            case = matches.SurfaceArm([binding.pattern], body, span)
            return matches.rule_case(el, [(value, type)], [case], expected, binding.pattern.span, binding=True)
        name = found
    inferable = isinstance(el.solver.force(type), VPi)
    if inferable and name.span in el.reusable and transparency.can_be_repeated(el, value):
        value, type = rule_infer_bang(el, value, type, el.reusable[name.span], binding.span)
    with el.scope():
        boundary = next_stamp()
        var = el.bind(Var(name.name, embed(type), name.span))
        if inferable:
            el.inferable.add(var)
        define(el, var, value, type)
        term, result = body(expected)
        if expected is None:
            term, result = scope_escape.leave(el, term, result, boundary, span)
        return term if names_universe(value) else Let(var, value, term), result


def rule_infer_bang(el: Elaborator, value: Term, type: Value, misuse: PQError, span: Span) -> Typed:
    """The infer bang rule, which is ours.

        Φ ⊢ M : A -> B  and  f is not used exactly once   give   f : !(A -> B) in `let f = M`

    It does the work of (λ2) in the quantum lambda calculus. `misuse` is reported if M holds a linear value.
    """
    value = coercions.suspended(value, span)
    if isinstance(value, Suspend):
        el.inferred_suspensions[value] = misuse
        suspension_placement.mark_inserted(el, value)
    return value, VBang(type)


def _is_capitalised_name(pattern: surface.Pattern) -> bool:
    return isinstance(pattern, surface.ConstructorPattern) and not pattern.arguments


def define(el: Elaborator, var: Var, value: Term, type: Value) -> None:
    """Lets types see through a variable, unless its value might come from a lift."""
    resolved = el.solver.resolve(type)
    if not is_wire(resolved):
        var.definition = Thunk({}, value, transparency.permission(el, var, value))


def rule_rec(
    el: Elaborator, group: list[LocalBinding], body: matches.Body, expected: Value | None, span: Span
) -> Typed:
    """Rule (rec) of the quantum lambda calculus, Table 1.2.

    Φ, f : !A ⊢ M : A  and  Γ, f : !A ⊢ N : C   give   Γ ⊢ let rec f = M in N : C
    """
    definitions = [_required_function(binding) for binding in group]
    boundary = next_stamp()
    types = [signatures.local(el, d.signature) if d.signature else el.solver.fresh() for d in definitions]
    types = [type.type if isinstance(type, VBang) else type for type in types]
    try:
        knot = el.solver.attempt(lambda: _tie(el, definitions, types))
    except PQError as error:
        if not size_inference.might_help(error) or len(definitions) > 1 or definitions[0].signature:
            raise
        knot = _guess_sizes(el, definitions[0], error)
    with el.scope():
        for var, _ in knot:
            el.bind(var)
        term, result = body(expected)
        if expected is None:
            term, result = scope_escape.leave(el, term, result, boundary, span)
        return LetRec(knot, term), result


def _tie(el: Elaborator, definitions: list[surface.Definition], types: list[Value]) -> list[tuple[Var, Term]]:
    """The bindings of a `LetRec`: each function is checked with all of them in scope."""
    typed = list(zip(definitions, types, strict=True))
    with el.scope():
        variables = [el.bind(Var(d.name.text, embed(VBang(type)), d.name.span)) for d, type in typed]
        pattern_rules.distinct(variables)
        el.recursive.update(variables)
        el.annotated += [d.name.span for d in definitions if d.signature]
        values = [Suspend(functions.rule_lam(el, d.clauses, type, d.span)[0], d.name.span) for d, type in typed]
    return list(zip(variables, values, strict=True))


def _guess_sizes(el: Elaborator, definition: surface.Definition, error: PQError) -> list[tuple[Var, Term]]:
    """Finds the type of a local recursive function apart from its lengths, and then tries the usual lengths."""
    solver = el.solver
    outlines = []

    def sketch() -> None:
        type = solver.fresh()
        _tie(el, [definition], [type])
        solver.settle()
        outlines.append(substitute(quote(type), {}))

    outer, solver.ignore_sizes = solver.ignore_sizes, True
    try:
        solver.attempt(sketch)
    finally:
        solver.ignore_sizes = outer

    def at_type(type: Term) -> list[tuple[Var, Term]]:
        return solver.attempt(lambda: _tie(el, [definition], [solver.eval(type)]))

    return size_inference.first_that_fits(outlines[0], at_type, definition.name, error)


def _as_function(binding: LocalBinding) -> surface.Definition | None:
    if isinstance(binding, surface.Binding):
        name = pattern_rules.as_name(binding.pattern)
        if name is not None and isinstance(binding.value, surface.Lambda):
            signature = binding.pattern.type if isinstance(binding.pattern, surface.TypedPattern) else None
            clause = surface.Clause(binding.span, [], binding.value)
            return surface.Definition(binding.span, surface.Name(name.span, name.name), signature, [clause], [])
    elif binding.clauses[0].patterns or isinstance(binding.clauses[0].body, surface.Lambda):
        return binding
    return None


def _required_function(binding: LocalBinding) -> surface.Definition:
    function = _as_function(binding)
    if function is None:
        raise type_errors.RecursiveValue(binding.span).error()
    return function
