"""What an analysis has found, and the questions that an editor asks about a place. Offsets count code points."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Literal, NamedTuple

from pq_kernel.core import Constructor, DataType, GateDefinition, Global, Var
from pq_kernel.errors import PQError
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.session.guard import guarded_without_waiting
from pq_kernel.session.ide.analysis import place_reading
from pq_kernel.session.ide.analysis.unit_memory import CheckedUnit
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.recovery.watching import Failed, TypedSite, is_within
from pq_kernel.typecheck.rules.occurrences import nodes
from pq_kernel.typecheck.scope import Scope
from pq_kernel.typecheck.typechecker import signature

NameKind = Literal["linear", "variable", "function", "gate", "type", "constructor"]


class PlacedUnit(NamedTuple):
    """A unit as it stands in this text. It may have been checked in an earlier one."""

    items: Sequence[surface.Item]
    checked: CheckedUnit
    before: Scope
    after: Scope
    gaps: Sequence[Span]  # the parts of it that could not be parsed

    def holds(self, offset: int) -> bool:
        return self.items[0].span.start <= offset <= max([span.end for span in (self.items[-1].span, *self.gaps)])


class VariableAt(NamedTuple):
    name: str
    type: str
    binding: Span | None  # in another text, if a cell above binds it


class TypeAt(NamedTuple):
    """The type of the smallest expression or binder at a place, and the linear variables that are still to be used."""

    text: str
    span: Span
    alive: list[VariableAt]
    name: str = ""  # if it is a name
    doc: str = ""


class Uses(NamedTuple):
    """A linear variable. In a correct program it has one use on each path."""

    name: str
    binding: Span | None  # in another text, if a cell above binds it
    uses: list[Span]


class NameAt(NamedTuple):
    span: Span
    kind: NameKind
    is_binding: bool


class Analysis:
    """What checking a text has found, past its mistakes. Offsets count code points."""

    def __init__(
        self,
        source: Source,
        errors: Sequence[PQError],
        units: Sequence[PlacedUnit],
        start: Scope,
        lock: AbstractContextManager[object],
    ) -> None:
        self.source = source
        self.errors = [*errors[:1], *sorted(errors[1:], key=lambda error: error.labels[0].span.start)]
        """First the `PQError` that running would raise, then the rest in order. Each points first into this text."""
        self._units, self._start, self._lock = units, start, lock
        self._known_sites: dict[int, dict[Span, TypedSite | Global]] = {}

    @property
    def items(self) -> list[surface.Item]:
        return sorted([item for unit in self._units for item in unit.items], key=lambda item: item.span.start)

    def type_at(self, offset: int) -> TypeAt | None:
        """The type at the offset as `text`, its `span`, and the linear variables that are `alive` there."""
        with self._asking():
            if (found := self._at(offset)) is None:
                return None
            unit, span, site = found
            if isinstance(site, Global):
                return TypeAt(signature(site), span, [], site.name, site.doc)
            target = site.target
            name, doc = (target.name if target else ""), (target.doc if isinstance(target, Global) else "")
            alive = self._alive(unit, site, offset if target is None else span.start)
            return TypeAt(place_reading.type_text(site), span, alive, name, doc)

    def uses_at(self, offset: int) -> Uses | None:
        """The `binding` and the `uses` of the linear variable at the offset, if there is one."""
        with self._asking():
            found = self._at(offset)
            if found is None or not isinstance(site := found[2], TypedSite) or not isinstance(var := site.target, Var):
                return None
            if not place_reading.is_linear(site, var):
                return None
            binding = self._binding(found[0], var)
            return Uses(var.name, binding, [use for unit in self._units for use in self._uses(unit, var.name, binding)])

    def definition_at(self, offset: int) -> Span | None:
        """Where the name at the offset is bound or declared, which may be in another text."""
        with self._asking():
            if (found := self._at(offset)) is None:
                return None
            target = found[2] if isinstance(found[2], Global) else found[2].target
            if isinstance(target, Var):
                return self._binding(found[0], target)
            return self._now(target.span).original if target and target.span else None

    def locals_at(self, offset: int) -> list[VariableAt]:
        """The local variables in scope, linear or not."""
        with self._asking():
            found = self._at(offset)
            if found is None or not isinstance(site := found[2], TypedSite):
                return []
            return [self._variable(found[0], site, var) for var in site.visible if var.name[0] != "%"]

    def scope_at(self, offset: int) -> Scope:
        """The declarations of the whole text, and the statement variables as they are at the offset."""
        above = [unit.after for unit in self._units if unit.items[-1].span.end < offset] or [self._start]
        return above[-1]._replace(declarations=(self._units[-1].after if self._units else self._start).declarations)

    def names(self) -> list[NameAt]:
        """Every name whose meaning is known, in order."""
        found = []
        with self._asking():
            for unit in self._units:
                for span, site in self._sites(unit).items():
                    target = site if isinstance(site, Global) else site.target
                    if target is not None and target.span is not None or isinstance(target, Global):
                        is_binding = target.span is not None and self._now(target.span) == span
                        found.append(NameAt(span, _kind(site, target), is_binding))
        return sorted(found, key=lambda name: name.span.start)

    def inferred_types(self, start: int = 0, end: int | None = None) -> list[tuple[Span, str]]:
        """The binders between two offsets whose types are not written, with those types."""
        found, end = [], len(self.source.text) if end is None else end
        with self._asking():
            for unit in self._units:
                if unit.items[0].span.start <= end and start <= unit.items[-1].span.end:
                    sites = self._sites(unit)
                    for span in [span for item in unit.items for span in place_reading.untyped_binders(item)]:
                        if (site := sites.get(span)) is not None and start <= span.end <= end:
                            text = signature(site) if isinstance(site, Global) else place_reading.type_text(site)
                            found.append((span, text))
        return sorted(found, key=lambda pair: pair[0].start)

    @contextmanager
    def _asking(self) -> Iterator[None]:
        with self._lock, guarded_without_waiting():
            yield

    @cached_property
    def _moves(self) -> dict[Source, list[tuple[Span, Span]]]:
        moves: dict[Source, list[tuple[Span, Span]]] = {}
        for unit in self._units:
            for then, now in zip(unit.checked.items, unit.items, strict=True):
                moves.setdefault(then.span.source, []).append((then.span, now.span))
        return moves

    def _now(self, span: Span, among: Sequence[tuple[Span, Span]] | None = None) -> Span:
        for then, now in self._moves.get(span.source, ()) if among is None else among:
            if is_within(span, then):
                return Span(now.source, span.start - then.start + now.start, span.end - then.start + now.start)
        return span.latest

    def _sites(self, unit: PlacedUnit) -> dict[Span, TypedSite | Global]:
        if id(unit) not in self._known_sites:
            moves = [(then.span, now.span) for then, now in zip(unit.checked.items, unit.items, strict=True)]
            sites: dict[Span, TypedSite | Global] = {}
            for span, name in [pair for item in unit.items for pair in place_reading.declaring_names(item)]:
                target = unit.after.declarations.names.get(name)
                if isinstance(target, Constructor) and span not in place_reading.constructor_places(unit.items):
                    target = unit.after.declarations.type_named(name)
                if target is not None and not isinstance(target, Failed):
                    sites[span] = target
            for span, site in unit.checked.result.sites.items():
                if (now := self._now(span, moves)).source is self.source and now not in sites:
                    sites[now] = site
            for target in unit.checked.result.declared:  # such as `n` in `n = 3`
                if target.span is not None and (now := self._now(target.span, moves)) in sites:
                    sites[now] = target
            for gap in unit.gaps:
                if isinstance(around := sites.pop(gap._replace(end=gap.start + 1), None), TypedSite):
                    sites.update(place_reading.names_in(gap, around, unit.before))
            self._known_sites[id(unit)] = sites
        return self._known_sites[id(unit)]

    def _at(self, offset: int) -> tuple[PlacedUnit, Span, TypedSite | Global] | None:
        """A name that ends at the offset counts, unless another starts there."""

        def rank(entry: tuple[Span, TypedSite | Global]) -> tuple[bool, bool, int]:
            span, site = entry
            is_name = isinstance(site, Global) or site.target is not None
            return not is_name and span.end == offset, not is_name or span.end == offset, span.end - span.start

        for unit in self._units:
            if unit.holds(offset):
                around = [entry for entry in self._sites(unit).items() if entry[0].start <= offset <= entry[0].end]
                if around:
                    return unit, *min(around, key=rank)
        return None

    def _binding(self, unit: PlacedUnit, var: Var) -> Span | None:
        """A unit that is used again has met an earlier text's statement variable, so that goes by its name."""
        if not any([is_within(var.span, item.span) for item in unit.checked.items]):
            var = unit.before.variables[var.name].var if var.name in unit.before.variables else var
        return var.span and self._now(var.span)

    def _uses(self, unit: PlacedUnit, name: str, binding: Span | None) -> list[Span]:
        if not any([name in item.span.text for item in unit.items]):
            return []
        uses = [
            span
            for span, site in self._sites(unit).items()
            if isinstance(site, TypedSite) and site.role == "term" and isinstance(var := site.target, Var)
            if var.name == name and self._binding(unit, var) == binding
        ]
        return sorted(uses, key=lambda span: span.start)

    def _variable(self, unit: PlacedUnit, site: TypedSite, var: Var) -> VariableAt:
        return VariableAt(
            var.name, place_reading.type_text(site._replace(type=None, target=var)), self._binding(unit, var)
        )

    def _alive(self, unit: PlacedUnit, site: TypedSite, offset: int) -> list[VariableAt]:
        surroundings = site.el.surroundings
        variables = (unit.before if len(unit.items) == 1 else surroundings.scope).variables
        owed = [each.var for each in variables.values() if each.is_owed] if surroundings.sees_variables else []
        own = [site.target] if site.role == "binder" and isinstance(site.target, Var) else []
        visible = {var.name: var for var in [*owed, *site.visible, *own] if var.name[0] != "%"}
        tree = [node for item in unit.items for node in nodes(item)]
        alive = []
        for var in visible.values():
            if place_reading.is_linear(site, var):
                uses = self._uses(unit, var.name, self._binding(unit, var))
                if not any([place_reading.comes_before(use, offset, tree) for use in uses]):
                    alive.append(self._variable(unit, site, var))
        return alive


def _kind(site: TypedSite | Global, target: Var | Global) -> NameKind:
    if isinstance(target, Var):
        return "linear" if isinstance(site, TypedSite) and place_reading.is_linear(site, target) else "variable"
    if isinstance(target, GateDefinition):
        return "gate"
    if isinstance(target, Constructor):
        is_gate = isinstance(site, TypedSite) and site.type is not None and "Qubit" in place_reading.type_text(site)
        return "gate" if is_gate else "constructor"
    return "type" if isinstance(target, DataType) else "function"
