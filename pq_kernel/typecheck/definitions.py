"""Top-level definitions, checked against a signature or inferred."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck import checking, functions, mistakes, ordering, patterns, signatures, sizes, type_formers
from pq_kernel.typecheck.builtins import SIMPLE, TYPE, UNIVERSE
from pq_kernel.typecheck.core import App, Bang, Definition, Global, Local, Mode, Pi, Term, Var
from pq_kernel.typecheck.elaborator import Elaborator, Typed
from pq_kernel.typecheck.finishing import Finisher
from pq_kernel.typecheck.generalisation import close_goals, conclude, generalise
from pq_kernel.typecheck.properties import is_parameter
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.solver import Solver
from pq_kernel.typecheck.traversal import abstract, dependencies, embed, quantify, quote, subterms
from pq_kernel.typecheck.values import Flex, Rigid, Value, VBang

G = TypeVar("G", bound=Global)


def new(kind: type[G], surroundings: Surroundings, name: surface.Name, doc: str) -> G:
    return kind(name.text, name.span, doc, surroundings.library)


def close_types(el: Elaborator, types: list[Term]) -> list[Term]:
    """Finishes the types of a declaration. A binder whose type nothing has decided is a type."""
    checking.settle(el, UNIVERSE)
    for type in types:
        for meta in dependencies(type)[1]:
            if meta.goal is None and meta.span is None:
                el.solver.unify(Flex(meta), Rigid(TYPE))
    close_goals(el)
    finisher = Finisher(el)
    return [finisher.term(type) for type in types]


def closed_type(surroundings: Surroundings, build: Callable[[Elaborator], Term]) -> Term:
    el = Elaborator(surroundings)
    return close_types(el, [build(el)])[0]


def with_signature(
    kind: type[G], surroundings: Surroundings, name: surface.Name, signature: surface.Expr, doc: str
) -> G:
    target = new(kind, surroundings, name, doc)
    type = closed_type(surroundings, lambda el: signatures.quantified(el, signature))
    if isinstance(target, Definition):
        target.silent = not isinstance(type, Bang) and _is_silent(surroundings, type)
    while isinstance(type, Bang):
        type = type.type
    target.type = type
    return target


def _is_silent(surroundings: Surroundings, type: Term) -> bool:
    """In a .dpq file, a constant is worked out once and the gates that it emits are dropped."""
    solver = Solver(surroundings)
    return surroundings.dialect == "dpq" and is_parameter(solver, solver.eval(type))


def check_body(
    surroundings: Surroundings,
    type: Term,
    written: surface.Definition,
    prepare: Callable[[Elaborator], None] | None = None,
) -> Term:
    def build(el: Elaborator) -> Typed:
        if prepare is not None:
            prepare(el)
        return functions.elaborate(el, written.clauses, el.solver.eval(type), written.span)

    return conclude(checking.check(surroundings, build))[0]


def give_body(definition: Definition, surroundings: Surroundings, written: surface.Definition) -> None:
    def check() -> Term:
        return check_body(surroundings, definition.type, written)

    if surroundings.trusted:
        definition.check_later = check
    else:
        definition.body = check()


def check_passing_types(definition: Definition, surroundings: Surroundings, written: surface.Definition) -> None:
    """Like `give_body`, but a free `a` under `Simple a` is passed at run time if the body boxes at it."""
    passed: set[Var] = set()
    while True:
        try:
            definition.body = check_body(surroundings, definition.type, written, lambda el: el.unnamed.update(passed))
            return
        except mistakes.Erased as error:
            binder = _simple_binder(definition.type, error.binder)
            if binder is None or written.signature is None or ordering.binds(written.signature, binder.var.name):
                raise
            binder.mode = Mode.IMPLICIT
            passed.add(binder.var)


def _simple_binder(type: Term, span: Span | None) -> Pi | None:
    spine = []
    while isinstance(type, Pi):
        spine.append(type)
        type = type.body
    simple = [
        c.argument
        for pi in spine
        if isinstance(c := pi.var.type, App) and getattr(c.function, "target", None) is SIMPLE
    ]
    constrained = [argument.var for argument in simple if isinstance(argument, Local)]
    return next((pi for pi in spine if pi.mode is Mode.FORALL and pi.var.span == span and pi.var in constrained), None)


def infer(surroundings: Surroundings, written: surface.Definition) -> Definition:
    definition = new(Definition, surroundings, written.name, written.doc)
    try:
        _infer_into(definition, surroundings, written)
    except PQError as error:
        if surroundings.dialect != "pq" or not sizes.might_help(error):
            raise
        _guess_sizes(definition, surroundings, written, error)
    definition.silent = not written.clauses[0].patterns and _is_silent(surroundings, definition.type)
    return definition


def _infer_into(definition: Definition, surroundings: Surroundings, written: surface.Definition) -> None:
    """A recursive definition is checked again at its inferred type, since its own calls were taken on trust."""
    body, definition.type, recursive = _sketch(surroundings, written, ignore_sizes=False)
    definition.body = _recheck(definition, surroundings, written) if recursive else body


def _recheck(definition: Definition, surroundings: Surroundings, written: surface.Definition) -> Term:
    def prepare(el: Elaborator) -> None:
        el.unnamed = {part.var for part in subterms(definition.type) if isinstance(part, Pi)}
        el.signature_names = {binder.name for binder in written.quantifiers}

    return check_body(surroundings.adding(definition), definition.type, written, prepare)


def _guess_sizes(
    definition: Definition, surroundings: Surroundings, written: surface.Definition, error: PQError
) -> None:
    """Recursion over a vector needs its length in the type."""
    if len(written.clauses) == 1 and not isinstance(error, mistakes.SizesUnknown) and not _may_recur(written):
        raise error

    def at_type(type: Term) -> Term:
        definition.type = type
        return _recheck(definition, surroundings, written)

    outline = _sketch(surroundings, written, ignore_sizes=True)[1]
    definition.body = sizes.first_that_fits(outline, at_type, written.name, error)


def _may_recur(written: surface.Definition) -> bool:
    return bool(written.clauses[0].patterns) and any(
        written.name.text in ordering.mentioned(c.body) for c in written.clauses
    )


def _sketch(surroundings: Surroundings, written: surface.Definition, ignore_sizes: bool) -> tuple[Term, Term, bool]:
    """The body, its generalised type, and whether it calls itself."""
    may_recur = _may_recur(written)
    own: list[Var] = []

    def build(el: Elaborator) -> Typed:
        solver = el.solver
        solver.ignore_sizes = ignore_sizes

        def recur(type: Term) -> None:
            own[:] = [el.bind(Var(written.name.text, embed(VBang(solver.eval(type))), written.name.span))]

        binders = _annotated_arguments(written)
        if binders is not None and (written.quantifiers or may_recur):
            return _with_telescope(el, binders, written, recur)
        if not may_recur:
            return functions.elaborate(el, written.clauses, None, written.span)
        type = embed(solver.fresh())
        for _ in written.clauses[0].patterns:
            type = Pi(Var("_", embed(solver.fresh())), type, dependent=False)
        recur(type)
        return functions.elaborate(el, written.clauses, solver.eval(type), written.span)

    checked = checking.check(surroundings, build)
    recursive = bool(own) and own[0] in dependencies(checked.term)[0]
    if recursive or ignore_sizes:  # only the type is wanted
        checked = checked._replace(term=UNIVERSE)
    return *generalise(checked), recursive


def _annotated_arguments(written: surface.Definition) -> list[surface.Binder] | None:
    """The quantifiers and arguments in order, if each argument is a name with its type."""
    binders = list(written.quantifiers)
    for pattern in written.clauses[0].patterns:
        name = patterns.as_name(pattern)
        if len(written.clauses) > 1 or name is None or not isinstance(pattern, surface.TypedPattern):
            return None
        binders.append(surface.Binder(name.span, name.name, pattern.type))
    return sorted(binders, key=lambda binder: binder.span.start)


def _with_telescope(
    el: Elaborator, binders: list[surface.Binder], written: surface.Definition, recur: Callable[[Term], None]
) -> Typed:
    solver = el.solver
    with el.scope():
        el.quantifier = el.unknowns if el.strict else None
        telescope = type_formers.telescope(el, binders)
        el.quantifier = None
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
        for meta in dependencies(var.type)[1] if mode is Mode.FORALL else ():
            solver.unify(Flex(meta), Rigid(TYPE))
    return abstract(telescope, body), solver.eval(quantify(telescope, quote(result)))
