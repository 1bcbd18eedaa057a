"""Top-level definitions that have no signature."""

from __future__ import annotations

from collections.abc import Callable

from pq_kernel.core import Definition, Mode, Pi, Ref, Term, Var
from pq_kernel.core.builtins import UNIT_VALUE
from pq_kernel.errors import PQError
from pq_kernel.syntax import surface
from pq_kernel.typecheck.declarations.definition_variants import offer_variants
from pq_kernel.typecheck.declarations.definitions import check_body, is_silent, keep_gates_if_it_lifts, new
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.semantic_values import Value, VBang
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.telescopes import abstract, quantify
from pq_kernel.typecheck.normalise.term_traversal import free_variables, subterms
from pq_kernel.typecheck.normalise.universe import definition_gives_kind
from pq_kernel.typecheck.passes import strategies
from pq_kernel.typecheck.passes.generalisation import generalise
from pq_kernel.typecheck.rules import functions, occurrences, pattern_rules, signatures, size_inference, type_formers
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.rules.reuses import Reuse, relied_on
from pq_kernel.typecheck.scope import Surroundings


def infer(
    surroundings: Surroundings, written: surface.Definition, given_up: frozenset[Reuse] = frozenset()
) -> Definition:
    definition = new(Definition, surroundings, written.name, written.doc)
    try:
        reuses = _infer_into(definition, surroundings, written, given_up)
    except PQError as error:
        if surroundings.dialect != "pq" or not size_inference.might_help(error):
            raise
        reuses = _guess_sizes(definition, surroundings, written, given_up, error)
    if reuses and definition.body is not None:
        offer_variants(
            definition, definition.body, reuses, surroundings, lambda kept, some: infer(kept, written, given_up | some)
        )
    definition.silent = not written.clauses[0].patterns and is_silent(surroundings, definition.type)
    definition.gives_kind = definition.body is not None and definition_gives_kind(definition.body, definition.type)
    keep_gates_if_it_lifts(definition)
    return definition


def _infer_into(
    definition: Definition, surroundings: Surroundings, written: surface.Definition, given_up: frozenset[Reuse]
) -> list[Reuse]:
    """A recursive definition is checked again at its inferred type, since its own calls were taken on trust."""
    body, definition.type, recursive, reuses = _sketch(surroundings, written, given_up, ignore_sizes=False)
    definition.body = _check_at_own_type(definition, surroundings, written) if recursive else body
    return reuses


def _check_at_own_type(definition: Definition, surroundings: Surroundings, written: surface.Definition) -> Term:
    def prepare(el: Elaborator) -> None:
        el.unnamed = {part.var for part in subterms(definition.type) if isinstance(part, Pi)}
        el.signature_names = {binder.name for binder in written.quantifiers}

    return check_body(surroundings.adding(definition), definition.type, written, prepare)


def _guess_sizes(
    definition: Definition,
    surroundings: Surroundings,
    written: surface.Definition,
    given_up: frozenset[Reuse],
    error: PQError,
) -> list[Reuse]:
    """Recursion over a vector needs its length in the type."""
    if (
        len(written.clauses) == 1
        and not isinstance(error.diagnostic, type_errors.SizesUnknown)
        and not _may_recur(written)
    ):
        raise error

    def at_type(type: Term) -> Term:
        definition.type = type
        return _check_at_own_type(definition, surroundings, written)

    _, outline, _, reuses = _sketch(surroundings, written, given_up, ignore_sizes=True)
    definition.body = size_inference.first_that_fits(outline, at_type, written.name, error)
    return reuses


def _may_recur(written: surface.Definition) -> bool:
    return bool(written.clauses[0].patterns) and any(
        written.name.text in occurrences.mentioned(c.body) for c in written.clauses
    )


def _sketch(
    surroundings: Surroundings, written: surface.Definition, given_up: frozenset[Reuse], ignore_sizes: bool
) -> tuple[Term, Term, bool, list[Reuse]]:
    """The body, its generalised type, whether it calls itself, and where it relies on an inferred `!`."""
    may_recur = _may_recur(written)
    own: list[Var] = []  # the variable for its recursive calls, from the latest attempt

    def build(el: Elaborator) -> Typed:
        solver = el.solver
        solver.ignore_sizes = ignore_sizes

        def recur(type: Term) -> None:
            own[:] = [el.bind(Var(written.name.text, embed(VBang(solver.eval(type))), written.name.span))]
            el.itself = own[0]
            el.recursive.add(own[0])

        binders = _annotated_arguments(written)
        if binders is not None and (written.quantifiers or may_recur):
            return _with_telescope(el, binders, written, recur)
        if not may_recur:
            return functions.rule_lam(el, written.clauses, None, written.span)
        type = embed(solver.fresh())
        for _ in written.clauses[0].patterns:
            type = Pi(Var("_", embed(solver.fresh())), type, dependent=False)
        recur(type)
        return functions.rule_lam(el, written.clauses, solver.eval(type), written.span)

    checked = strategies.check(surroundings, build, infers_type=True, given_up=given_up)
    recursive = bool(own) and own[0] in free_variables(checked.term)
    if recursive or ignore_sizes:  # only the type is wanted
        checked = checked._replace(term=Ref(UNIT_VALUE))
    return *generalise(checked, is_definition=True), recursive, relied_on(checked.el)


def _annotated_arguments(written: surface.Definition) -> list[surface.Binder] | None:
    """The quantifiers and arguments in order, if each argument is a name with its type."""
    binders = list(written.quantifiers)
    for pattern in written.clauses[0].patterns:
        name = pattern_rules.as_name(pattern)
        if len(written.clauses) > 1 or name is None or not isinstance(pattern, surface.TypedPattern):
            return None
        binders.append(surface.Binder(name.span, name.name, pattern.type))
    return sorted(binders, key=lambda binder: binder.span.start)


def _with_telescope(
    el: Elaborator, binders: list[surface.Binder], written: surface.Definition, recur: Callable[[Term], None]
) -> Typed:
    solver = el.solver
    with el.scope():
        with el.quantifying(el.unknowns):
            telescope = type_formers.telescope(el, binders)
        for var, mode in telescope:
            var.erased = mode.erased
            el.signature_variables.append(var)
        written_body = el.nest(written.clauses[0].body)
        result: Value = solver.fresh()
        if isinstance(written_body, surface.Annotated):
            result = solver.eval(el.type(written_body.type))
        if all(var.name != written.name.text for var, _ in telescope):
            recur(quantify(telescope, embed(result)))  # an unknown result goes on naming this call's own arguments
        body = el.check(written_body, result)
    solver.settle()
    for var, mode in telescope:
        if mode is Mode.FORALL:
            signatures.default_to_type(el, var)
    return abstract(telescope, body), solver.eval(quantify(telescope, quote(result)))
