"""The declarations of one cell or file, in order. Those with signatures may be mentioned before their turn."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pq_kernel.core import DataType, Definition, Global, Lit, Primitive, Ref, Term
from pq_kernel.errors import PQError
from pq_kernel.syntax import surface
from pq_kernel.typecheck.added_names import fixity_key
from pq_kernel.typecheck.declarations import classes, datatypes, definitions, gate_declarations, inference
from pq_kernel.typecheck.effects import call_graph, effect_inference
from pq_kernel.typecheck.errors import scope_errors, type_errors
from pq_kernel.typecheck.errors.remarks import Remark
from pq_kernel.typecheck.normalise.term_traversal import subterms
from pq_kernel.typecheck.rules import occurrences
from pq_kernel.typecheck.scope import Options, Surroundings

Announceable = surface.Definition | surface.Data


class Declarer:
    def __init__(self, items: Sequence[surface.Item]) -> None:
        self._items = items
        self._positions = {item: position for position, item in enumerate(items)}
        self._position = -1
        self._upcoming: dict[str, Announceable] = {}  # the first declaration of each name, up to the next command
        self._scanned = 0
        self._announced: dict[surface.Item, Global | None] = {}
        self._unchecked: dict[Definition, surface.Definition] = {}
        self._awaiting_effects: list[Definition] = []

    def advance_to(self, item: surface.Item) -> None:
        """Moves on to an item, and notes which of the later ones may be mentioned before their turn."""
        self._position = self._positions.get(item, self._position)
        if self._position < self._scanned:
            return
        self._upcoming, taken = {}, set()
        self._scanned = self._position
        for later in self._items[self._position :]:
            if isinstance(later, surface.Command):
                break
            self._scanned += 1
            signed = not isinstance(later, surface.Definition) or later.signature is not None
            if isinstance(later, Announceable) and signed and later.name.text not in taken:
                self._upcoming[later.name.text] = later
            taken.update(occurrences.declared_names(later))

    def _looking_ahead(self, surroundings: Surroundings) -> Surroundings:
        def ahead(name: str) -> Global | None:
            item = self._upcoming.get(name)
            if item is None or self._positions[item] <= self._position:
                return None
            return self._announce(looking, item)

        looking = surroundings._replace(ahead=ahead) if surroundings.dialect == "pq" else surroundings
        return looking

    def _announce(self, surroundings: Surroundings, item: Announceable) -> Global | None:
        if item not in self._announced:
            self._announced[item] = None  # a signature cannot mention itself
            if isinstance(item, surface.Data):
                self._announced[item] = datatypes.announce(surroundings, item)
            elif item.signature is not None and surroundings.trusted:
                definition = definitions.on_first_use(surroundings, item, item.signature)
                self._announced[item], self._unchecked[definition] = definition, item
            elif item.signature is not None:
                definition = definitions.with_signature(
                    Definition, surroundings, item.name, item.signature, item.doc, item.clauses
                )
                self._announced[item], self._unchecked[definition] = definition, item
        return self._announced[item]

    def declare(self, item: surface.Item, surroundings: Surroundings) -> tuple[Surroundings, list[Global]]:
        """Above a new declaration of `Vec`, that name means the new type, unless only the older one will do."""
        announced, unchecked = len(self._announced), set(self._unchecked)
        was_announced = item in self._announced
        try:
            return self._declare(item, surroundings)
        except PQError as error:
            older = surroundings.scope.declarations
            names = [
                name
                for name, later in self._upcoming.items()
                if later is not item and isinstance(later, surface.Data) and older.type_named(name)
            ]
            if error.kind != "type" or was_announced or not occurrences.mentioned(item).intersection(names):
                raise
            self._announced = dict(list(self._announced.items())[:announced])
            self._unchecked = {target: written for target, written in self._unchecked.items() if target in unchecked}
            self._upcoming = {name: later for name, later in self._upcoming.items() if name not in names}
            try:
                return self._declare(item, surroundings)
            except PQError as other:
                remarks = error.diagnostic.remarks if isinstance(error.diagnostic, type_errors.Mismatch) else ()
                raise (other if any([r.topic == "two-declarations" for r in remarks]) else error) from None

    def _declare(self, item: surface.Item, surroundings: Surroundings) -> tuple[Surroundings, list[Global]]:
        looking = self._looking_ahead(surroundings)
        declared: list[Global] = []
        match item:
            case surface.Definition():
                settled = item in self._announced or surroundings.trusted or surroundings.dialect != "pq"
                definition = self._announce(looking, item) if item.signature else inference.infer(looking, item)
                assert isinstance(definition, Definition)
                self._check_body(looking, definition, settled)
                declared = [definition]
            case surface.Data():
                announced = self._announced.get(item)
                declared = datatypes.declare(looking, item, announced if isinstance(announced, DataType) else None)
            case surface.Class():
                declared = classes.declare_class(looking, item)
            case surface.Instance():
                with_instance, methods = classes.declare_instance(looking, item)
                surroundings = surroundings._replace(scope=with_instance.scope)
                self._awaiting_effects += methods
            case surface.Object():
                declared = [datatypes.wire_type(surroundings, item)]
            case surface.Gate():
                declared += gate_declarations.declare(surroundings, item)
            case surface.Signature():
                declared = [_primitive(surroundings, item)]
            case surface.FixityDeclaration():
                declarations = surroundings.scope.declarations
                keys = [fixity_key(operator, surroundings.library) for operator in item.operators]
                fixities = {**declarations.fixities, **dict.fromkeys(keys, item.fixity)}
                surroundings = surroundings.with_declarations(declarations._replace(fixities=fixities))
        self._check_effects(surroundings.options)
        return surroundings.adding(*declared), declared

    def _check_body(self, surroundings: Surroundings, definition: Definition, settled: bool = True) -> None:
        """A signature is `settled` once other code relies on it."""
        written = self._unchecked.pop(definition, None)
        if written is not None:
            try:
                check = definitions.give_body if settled else definitions.check_passing_types
                check(definition, surroundings.adding(definition), written)
            except PQError as error:
                if error.kind == "type" and (remark := _captured_by_signature(definition)):
                    raise error.amended(hint=f"{error.hint} {remark}") from None
                raise
        self._awaiting_effects.append(definition)

    def _check_effects(self, options: Options) -> None:
        """Effects wait until everything that a definition calls has a body."""
        if self._unchecked:
            return
        waiting, self._awaiting_effects = self._awaiting_effects, []
        for definition in waiting:
            if not definition.library and definition.body is not None:
                found = call_graph.of_definition(definition)
                definition.unsure_delays = effect_inference.check(definition.body, found, options)

    def complete(self, term: Term, surroundings: Surroundings) -> bool:
        """Checks, ahead of their turn, the definitions that a term is about to run. True if there were any."""
        progressed = False
        while self._unchecked:
            unfinished: list[Definition] = []
            call_graph.of_term(term, unfinished)
            if not unfinished:
                break
            self._check_body(self._looking_ahead(surroundings._replace(sees_variables=False)), unfinished[0])
            progressed = True
        self._check_effects(surroundings.options)
        return progressed

    def explain(self, missing: scope_errors.Undefined) -> PQError | None:
        """A better error, if the missing name is declared further down."""
        name, item = surface.Name(missing.span, missing.name), self._items[self._position]
        if isinstance(item, surface.Expression) and re.match(rf"{re.escape(name.text)}\s*:(?!:)", item.span.text):
            return scope_errors.LoneSignature(item.span, name.text).error()
        for later in self._items[self._position + 1 :]:
            if name.text in occurrences.declared_names(later) and later.span.start > name.span.start:
                signable = isinstance(later, surface.Definition) and later.signature is None
                in_declaration = isinstance(item, surface.Definition)
                return scope_errors.DefinedTooLate(
                    name.span, name.text, later.span, signable and in_declaration
                ).error()
        return None


def _captured_by_signature(definition: Definition) -> Remark | None:
    """After `n = 3`, the `n` of a signature is that number, which may not be what was meant."""
    for part in subterms(definition.type):
        target = part.target if isinstance(part, Ref) else None
        if isinstance(target, Definition) and target.span and isinstance(target.body, Lit) and len(target.name) == 1:
            return Remark("captured-by-signature", target.name, target.span.source.name)
    return None


def _primitive(surroundings: Surroundings, item: surface.Signature) -> Primitive:
    if not surroundings.library:
        raise scope_errors.PrimitiveOutsidePrelude(item.span).error()
    primitive = definitions.with_signature(Primitive, surroundings, item.name, item.type, item.doc)
    primitive.operation = primitive.name
    return primitive
