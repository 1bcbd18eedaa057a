"""`data`, `simple` and `object` declarations."""

from __future__ import annotations

from contextlib import suppress

from pq_kernel.core import Constructor, DataType, Global, Mode, Ref, Term
from pq_kernel.core.builtins import BIT, QUBIT, UNIVERSE
from pq_kernel.errors import PQError
from pq_kernel.syntax import surface
from pq_kernel.typecheck.declarations import simple_types
from pq_kernel.typecheck.declarations.definitions import close_types, closed_type, new
from pq_kernel.typecheck.errors import declaration_errors
from pq_kernel.typecheck.normalise.substitution import Substitution
from pq_kernel.typecheck.normalise.telescopes import Telescope, instantiate, quantify
from pq_kernel.typecheck.rules import pattern_rules, type_formers
from pq_kernel.typecheck.rules.elaborator import Elaborator
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.solver import Solver


def wire_type(surroundings: Surroundings, written: surface.Object) -> DataType:
    """`object Qubit` and `object Bit` are the built-in wires, so that programs of both dialects fit together."""
    for wire in (QUBIT, BIT):
        if wire.name == written.name.text:
            return wire
    data = new(DataType, surroundings, written.name, written.doc)
    data.type, data.sort = UNIVERSE, "qubit"
    return data


def announce(surroundings: Surroundings, written: surface.Data) -> DataType:
    """A type that is mentioned above its declaration. If that only repeats an existing one, it is that one."""
    if surroundings.scope.declarations.type_named(written.name.text) and not surroundings.library:
        with suppress(PQError):  # its mistakes are reported in its turn
            existing = declare(surroundings, written, None)[0]
            if isinstance(existing, DataType) and existing.span is not written.name.span:
                return existing
    data = new(DataType, surroundings, written.name, written.doc)
    data.type = closed_type(surroundings, lambda el: _header(el, data, written)[1])
    return data


def _header(el: Elaborator, data: DataType, written: surface.Data) -> tuple[Telescope, Term]:
    parameters = type_formers.telescope(el, written.parameters)
    pattern_rules.distinct([var for var, _ in parameters])
    for constraint in written.constraints:
        type_formers.constraint_mode(el, el.solver.eval(el.type(constraint)), constraint)
    el.solver.settle_dictionaries(0)
    data.parameters, data.finished = len(parameters), False
    data.sort = "data" if written.kind is None else "simple"
    return parameters, quantify(parameters, UNIVERSE if written.kind is None else el.type(written.kind))


def declare(surroundings: Surroundings, written: surface.Data, announced: DataType | None) -> list[Global]:
    if announced and announced.finished:
        return [announced, *announced.constructors]
    data = announced or new(DataType, surroundings, written.name, written.doc)
    el = Elaborator(surroundings)
    parameters, kind = _header(el, data, written)
    data.type, el.surroundings = kind, surroundings.adding(data)
    pattern_rules.distinct_names([c.name for c in written.constructors])
    constructors = [new(Constructor, surroundings, c.name, written.doc) for c in written.constructors]
    for constructor, declared in zip(constructors, written.constructors, strict=True):
        constructor.data, constructor.arity = data, len(declared.fields)
    data.constructors = tuple(constructors)
    if written.kind is None:
        types = [_constructor_type(el, data, parameters, declared) for declared in written.constructors]
        data.type, *finished = close_types(el, [kind, *types])
        for constructor, type in zip(constructors, finished, strict=True):
            constructor.type = type
        data.finished = True
    else:
        simple_types.declare(el, data, parameters, written)
    if announced is None and (twin := _twin(surroundings, data)):
        return [twin, *twin.constructors]
    return [data, *constructors]


def _constructor_type(
    el: Elaborator, data: DataType, parameters: Telescope, declared: surface.ConstructorDeclaration
) -> Term:
    goals = len(el.solver.goals)
    with el.scope():
        fields = type_formers.telescope(el, declared.fields)
    el.solver.settle_dictionaries(goals)
    for var, mode in fields:
        if mode is not Mode.EXPLICIT:
            raise declaration_errors.FieldNotExplicit(var.span).error()
    return quantify([(var, Mode.FORALL) for var, _ in parameters] + fields, instantiate(Ref(data), parameters))


class _Renaming(Substitution):
    def __init__(self, old: Global, replacement: Global) -> None:
        super().__init__({})
        self.old, self.replacement = old, replacement

    def term(self, term: Term) -> Term:
        return Ref(self.replacement) if isinstance(term, Ref) and term.target is self.old else super().term(term)


def _twin(surroundings: Surroundings, data: DataType) -> DataType | None:
    """An existing type that was declared in the very same way.

    Using it again lets a cell be re-run without orphaning older values, and makes the `Nat`, `Bool` and `Vec` of a
    .dpq file the prelude's own.
    """
    solver = Solver(surroundings)
    for other in surroundings.scope.declarations.type_named(data.name), surroundings.prelude.get(data.name):
        if not isinstance(other, DataType) or (other.sort, other.parameters) != (data.sort, data.parameters):
            continue
        theirs = {constructor.name: constructor.type for constructor in other.constructors}
        if theirs.keys() != {constructor.name for constructor in data.constructors} or not other.finished:
            continue
        renaming = _Renaming(data, other)
        pairs = [(data.type, other.type), *[(renaming.term(c.type), theirs[c.name]) for c in data.constructors]]
        if all(solver.same(solver.eval(ours), solver.eval(existing)) for ours, existing in pairs):
            return other
    return None
