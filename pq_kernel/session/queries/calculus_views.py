"""The pictures of a term's derivation, reduction, core term and lifting tree, and of a type's shape and kind."""

from __future__ import annotations

from collections.abc import Mapping

from pq_kernel import core
from pq_kernel.calculus import derivation_words, lifting_trees, reduction_steps, type_descriptions
from pq_kernel.calculus.reduction_traces import Bounds, Problem, traced
from pq_kernel.core import Term
from pq_kernel.core.builtins import QCHAN
from pq_kernel.core.paper_forms import paper_form
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.interpret.statement_replay import Inputs
from pq_kernel.render.picture import Picture
from pq_kernel.session.errors import calculus_errors
from pq_kernel.session.queries.query import Query
from pq_kernel.session.session_wording import one_line
from pq_kernel.session.state.snapshots import Construction
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck import shown_terms, typechecker
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.verify.observing import type_questions
from pq_kernel.verify.observing.derivation_tree import derivation
from pq_kernel.verify.observing.readback import BindingOf, ReadingChecker
from pq_kernel.verify.observing.recording_checker import RecordingChecker
from pq_kernel.verify.verifier import Rejected

_USUAL_RULES, _MOST_RULES = 120, 1_500


def _binding_of(query: Query) -> BindingOf:
    return shown_terms.verified_variables(query.scope)


def _definition(query: Query, expr: surface.Expr) -> core.Definition | None:
    """The definition that a bare name stands for."""
    target = query.scope.meaning(expr.text) if isinstance(expr, surface.Name) else None
    return target if isinstance(target, core.Definition) and not target.selects else None


def _term_and_type(query: Query, expr: surface.Expr) -> tuple[Term, Term]:
    """For a definition's name, they are those of its body."""
    if (definition := _definition(query, expr)) is not None and definition.body is not None:
        body = definition.body
        if isinstance(body, core.Force) and paper_form(body.body) == "lift":  # `f : !A` is kept as a definition of an A
            return body.body, core.Bang(definition.type)
        return body, definition.type
    checked = query.check(expr)
    return checked.term, checked.core_type


def derivation_of(query: Query, span: Span, depth: int | None, view: str) -> Picture:
    expr, refusal = query.parse(span), None
    try:
        term, type = _term_and_type(query, expr)
    except PQError as error:
        if error.kind != "linearity" or isinstance(error, InternalFault):
            raise
        refusal = error
        try:
            term, type = shown_terms.despite_linearity(expr, query.scope, query.options)
        except PQError:
            raise error from None
    # A definition was confirmed under the setting of its own time, which may have allowed it to drop.
    checker = RecordingChecker(_binding_of(query), query.options.affine or _definition(query, expr) is not None)
    try:
        root = checker.record(term, type)
    except Rejected:
        if refusal is None:
            raise
        raise refusal from None
    if refusal is not None and not root.has_fault:
        raise refusal
    tree = derivation(checker, root, _MOST_RULES if depth is None else depth, _MOST_RULES if depth else _USUAL_RULES)
    title = one_line(span.text) + (f" is not well typed: {refusal.message.replace('`', '')}" if refusal else "")
    return derivation_words.derivation_picture(tree, title, view)


def core_term_of(query: Query, span: Span, shows_types: bool) -> Picture:
    expr = query.parse(span)
    term, type = _term_and_type(query, expr)
    checker, definition = ReadingChecker(_binding_of(query)), _definition(query, expr)
    tidy = checker.read_back(checker.eval(type, checker))
    return type_descriptions.core_picture(term, tidy, definition.name if definition else "", shows_types)


def problem_of(
    query: Query, construction: Construction, checked: typechecker.Preview, forces: bool = False
) -> tuple[Problem, Term]:
    """What the interpreter needs to run an expression, on new wires if it takes any, and the type of the result."""
    checker = ReadingChecker(_binding_of(query))
    types, result, boxed = type_questions.wire_inputs(checker, checker.eval(checked.core_type, checker), forces)
    output = checker.read_back(result) if types else checked.core_type
    inputs = Inputs(types, output if boxed else None, boxed is QCHAN)
    if not free_variables(checked.term):
        return Problem(checked.term, inputs), output
    entries = list(construction.statements)[::-1]
    steps = {entry.unit: entry.step for entry in entries if entry.step}.values()
    done = [result.checked for step in steps for result in step.results]
    statements = [(each.term, each.pattern, each.dropped) for each in done if isinstance(each, typechecker.Statement)]
    return Problem(checked.term, inputs, statements, [each for entry in entries for each in entry.outcomes]), output


def reduction_of(
    query: Query,
    construction: Construction,
    span: Span,
    steps: int,
    branches: int,
    chosen: Mapping[str, bool],
    opened: frozenset[str] | None,
    with_states: bool,
) -> Picture:
    checked = query.check(query.as_gate(query.parse(span)))
    for name in sorted(opened or ()):
        if not getattr(query.scope.declarations.names.get(name), "library", False):
            raise calculus_errors.NotALibraryFunction(span, name).error()
    problem = problem_of(query, construction, checked)[0]
    if problem.inputs.output is not None:  # making a circuit is a reduction of its own
        problem = problem._replace(inputs=Inputs())
    bounds = Bounds(steps, branches, chosen, opened, with_states, query.limits)
    title = f"{one_line(span.text)} : {checked.type}"
    return reduction_steps.reduction_picture(traced(problem, bounds), problem, bounds, title)


def lifting_tree_of(query: Query, construction: Construction, span: Span, branches: int) -> Picture:
    checked = query.check(query.as_gate(query.parse(span)))
    problem, checker = problem_of(query, construction, checked, forces=True)[0], ReadingChecker(_binding_of(query))
    if checked.is_function and not problem.inputs.types and "lifts" in checked.effects:
        raise calculus_errors.LiftsDependOnArguments(span, checked.type).error()
    trees = lifting_trees.lifting_trees(problem, branches)
    variables = {
        var: query.scope.variables[var.name].type
        for var in free_variables(checked.term, relevant=True)
        if var.name in query.scope.variables
    }
    return type_descriptions.judgment_picture(checker, one_line(span.text), checked.core_type, variables, trees)


def _type_or_kind(query: Query, span: Span, command: str) -> Term | str:
    """The type that was written, or else the kind of the family that was."""
    expr = query.parse(span)
    try:
        return shown_terms.written_type(expr, query.scope, query.options)
    except PQError as error:
        if isinstance(error, InternalFault):
            raise
        try:
            checked = query.check(expr)
        except PQError:
            raise error from None
    if not type_questions.is_family_kind(ReadingChecker(_binding_of(query)), checked.core_type):
        raise calculus_errors.NotAType(span, command, checked.type).error()
    return checked.type


def kind_of(query: Query, span: Span) -> str:
    found = _type_or_kind(query, span, "kind")
    kind = found if isinstance(found, str) else f"Type  -- {type_descriptions.sort_of(_binding_of(query), found)}"
    return f"{one_line(span.text)} : {kind}"


def shape_of(query: Query, span: Span) -> str:
    found = _type_or_kind(query, span, "shape")
    if isinstance(found, str):
        raise calculus_errors.FamilyHasNoShape(span, found).error()
    return f"Sh({one_line(span.text)}) = {type_descriptions.shape_text(_binding_of(query), found)}"
