"""Top-level definitions with signatures, and the closed types that every declaration needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from pq_kernel.core import App, Bang, Definition, Global, Local, Mode, Pi, Term, Var
from pq_kernel.core.builtins import SIMPLE, TYPE, UNIVERSE
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.effects import effect_inference
from pq_kernel.typecheck.errors import phase_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid
from pq_kernel.typecheck.normalise.term_traversal import head_global, unsolved_metas
from pq_kernel.typecheck.passes import pipeline, strategies
from pq_kernel.typecheck.passes.generalisation import close_goals, conclude
from pq_kernel.typecheck.passes.zonking import Zonker
from pq_kernel.typecheck.rules import functions, occurrences, signatures, suspension
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.solver import Solver

G = TypeVar("G", bound=Global)


def new(kind: type[G], surroundings: Surroundings, name: surface.Name, doc: str) -> G:
    return kind(name.text, name.span, doc, surroundings.library)


def close_types(el: Elaborator, types: list[Term]) -> list[Term]:
    """Finishes the types of a declaration. A binder whose type nothing has decided is a type."""
    pipeline.settle(el, UNIVERSE)
    for type in types:
        for meta in unsolved_metas(type):
            if meta.goal is None and meta.span is None:
                el.solver.unify(Flex(meta), Rigid(TYPE))
    close_goals(el)
    finisher = Zonker(el)
    return [finisher.term(type) for type in types]


def closed_type(surroundings: Surroundings, build: Callable[[Elaborator], Term]) -> Term:
    el = Elaborator(surroundings)
    return close_types(el, [build(el)])[0]


def with_signature(
    kind: type[G],
    surroundings: Surroundings,
    name: surface.Name,
    signature: surface.Expr,
    doc: str,
    clauses: Sequence[surface.Clause] = (),
) -> G:
    target = new(kind, surroundings, name, doc)
    type = closed_type(surroundings, lambda el: signatures.quantified(el, signature))
    if isinstance(target, Definition):
        target.silent = not isinstance(type, Bang) and is_silent(surroundings, type)
    while isinstance(type, Bang) and not _keeps_bang(surroundings, clauses, type):
        type = type.type  # a definition is reusable anyway
    target.type = type
    return target


def on_first_use(surroundings: Surroundings, written: surface.Definition, signature: surface.Expr) -> Definition:
    """A definition of the prelude, whose signature is read only when something asks for its type."""
    name, clauses = written.name, written.clauses
    definition = new(Definition, surroundings, name, written.doc)
    definition.type_later = lambda: with_signature(Definition, surroundings, name, signature, "", clauses).type
    return definition


def _keeps_bang(surroundings: Surroundings, clauses: Sequence[surface.Clause], type: Bang) -> bool:
    if surroundings.dialect != "pq" or not clauses or clauses[0].patterns:
        return False
    el = Elaborator(surroundings)
    return suspension.keeps_bang(el, clauses[0].body, el.solver.eval(type.type))


def is_silent(surroundings: Surroundings, type: Term) -> bool:
    """In a .dpq file, a constant is worked out once and the gates that it emits are dropped."""
    solver = Solver(surroundings)
    return surroundings.dialect == "dpq" and is_parameter(solver, solver.eval(type))


def keep_gates_if_it_lifts(definition: Definition) -> None:
    """The gates of a .dpq constant cannot be dropped if they decide its value. It is then run at each mention."""
    if definition.silent and definition.body is not None and effect_inference.lifts_when_run(definition.body):
        definition.silent = False


def check_body(
    surroundings: Surroundings,
    type: Term,
    written: surface.Definition,
    prepare: Callable[[Elaborator], None] | None = None,
) -> Term:
    def build(el: Elaborator) -> Typed:
        if prepare is not None:
            prepare(el)
        return functions.rule_lam(el, written.clauses, el.solver.eval(type), written.span)

    def check() -> Term:
        return conclude(strategies.check(surroundings, build), type)[0]

    watcher = surroundings.options.watcher
    return check() if watcher is None else watcher.body(written, type, check)


def give_body(definition: Definition, surroundings: Surroundings, written: surface.Definition) -> None:
    def check() -> Term:
        return check_body(surroundings, definition.type, written)

    if surroundings.trusted:
        definition.check_later = check
    else:
        definition.body = check()
        keep_gates_if_it_lifts(definition)


def check_passing_types(definition: Definition, surroundings: Surroundings, written: surface.Definition) -> None:
    """Like `give_body`, but a free `a` under `Simple a` is passed at run time if the body boxes at it."""
    passed: set[Var] = set()
    while True:
        try:
            definition.body = check_body(surroundings, definition.type, written, lambda el: el.unnamed.update(passed))
            return
        except PQError as error:
            if not isinstance(error.diagnostic, phase_errors.Erased):
                raise
            binder = _simple_binder(definition.type, error.diagnostic.binder)
            if binder is None or written.signature is None or occurrences.binds(written.signature, binder.var.name):
                raise
            binder.mode = Mode.IMPLICIT
            passed.add(binder.var)


def _simple_binder(type: Term, span: Span | None) -> Pi | None:
    """The `forall` of a signature that was written at `span`, if the signature asks `Simple` of its variable."""
    binders, simple = [], set()
    while isinstance(type, Pi):
        binders.append(type)
        domain = type.var.type
        if isinstance(domain, App) and head_global(domain) is SIMPLE and isinstance(domain.argument, Local):
            simple.add(domain.argument.var)
        type = type.body
    return next((pi for pi in binders if pi.mode is Mode.FORALL and pi.var.span == span and pi.var in simple), None)
