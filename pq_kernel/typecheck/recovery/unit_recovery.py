"""Checking a few items to their end, whatever is wrong with them. Nothing that comes of it may be run."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pq_kernel.core import Definition, Global, Var
from pq_kernel.core.builtins import PARAMETER, UNIVERSE
from pq_kernel.errors import PQError, fault_behind
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.repairing import Repaired
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import is_wire
from pq_kernel.typecheck.normalise.substitution import quote, substitute
from pq_kernel.typecheck.normalise.term_traversal import dependencies
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.recovery.follow_ons import Doubts, FollowOns
from pq_kernel.typecheck.recovery.item_checker import ItemChecker
from pq_kernel.typecheck.recovery.masking import mask
from pq_kernel.typecheck.recovery.watching import Failed, TypedSite, Unfinished, Watcher, is_within
from pq_kernel.typecheck.rules.occurrences import declared_names, mentioned, nodes
from pq_kernel.typecheck.scope import Options, Scope, Variable

_MOST_ATTEMPTS = 40  # for one item


class RecoveredText(NamedTuple):
    """The cell or file that a unit is part of."""

    parsed: Repaired
    dialect: surface.Dialect
    poll: Callable[[], None]


class Recovered(NamedTuple):
    scope: Scope
    doubts: Doubts
    declared: list[Global]
    stand_ins: list[Definition]  # those that failed, and have only their signatures
    errors: list[PQError]
    sites: dict[Span, TypedSite]
    is_clean: bool  # nothing failed, even quietly, so the doubts made no difference and none were added


@lru_cache(maxsize=4096)
def failed(name: str) -> Failed:
    """The same object each time, so that what mentions it need not be checked again."""
    target = Failed(name)
    target.type = UNIVERSE
    return target


def with_failed(scope: Scope, names: Iterable[str]) -> Scope:
    targets = {name: failed(name) for name in names if name not in ("_", "")}
    if not targets:
        return scope
    variables = scope.variables
    if any([name in variables for name in targets]):
        variables = {name: variable for name, variable in variables.items() if name not in targets}
    return Scope(scope.declarations._replace(names=extended(scope.declarations.names, targets)), variables)


class UnitRecovery:
    def __init__(
        self, items: Sequence[surface.Item], text: RecoveredText, scope: Scope, options: Options, doubts: Doubts
    ):
        self._items, self._text, self._start, self._doubts = items, text, scope, doubts
        self._watcher = watcher = Watcher(items[0].span.source, text.poll)
        self._options = options._replace(watcher=watcher)
        self.follow_ons = FollowOns(watcher, doubts)
        self._names = {item: declared_names(item) for item in items}
        self._errors: list[PQError] = []
        self._attempts = dict.fromkeys(items, 0)
        self._abandoned: set[surface.Item] = set()
        self._untyped: set[surface.Item] = set()  # checked for their own mistakes, but of no use to later items
        for item in items:
            self._allow_for_repairs(item)

    def _allow_for_repairs(self, item: surface.Item) -> None:
        watcher, parsed = self._watcher, self._text.parsed
        for gap in parsed.gaps:
            watcher.masks[gap._replace(end=gap.start + 1)] = "anything"
        for definition in _definitions(item):
            if definition.signature is not None or definition is not item:
                patterns = [pattern for clause in definition.clauses for pattern in clause.patterns]
                watcher.arguments.update([pattern.span for pattern in patterns])
        for gap in [gap for gap in parsed.gaps if _starts_in(gap, item) and re.search("=|->", gap.text)]:
            self.follow_ons.unread.append((gap, item.span))  # it may hold bindings, or arms
            watcher.uncovered.add(item.span)
        own = [lost for lost in parsed.lost if lost.names & self._names[item]]
        self.follow_ons.unread += [(lost.span, item.span) for lost in own if lost.keyword == "signature"]
        if not isinstance(item, surface.Definition):
            return
        if own or any([lost.is_beside(item.span) for lost in parsed.lost]):
            watcher.uncovered.add(item.span)
        if not item.clauses:
            watcher.given_up.add(item.span)
        elif own and item.signature is None:
            self._without_signature(item)

    def run(self) -> Recovered:
        while True:
            if (result := self._attempt()) is not None:
                return result

    def _attempt(self) -> Recovered | None:
        checker = ItemChecker(self._items, self._abandoned, self._text.parsed.items, self._text.dialect)
        self.follow_ons.doubts, self.follow_ons.opened_stand_in = self._doubts, False
        self._watcher.stand_ins.clear()
        useless = self._abandoned | self._untyped
        ahead = [item for item in self._items[1:] if item in useless and not isinstance(item, surface.Binding)]
        scope = with_failed(self._start, [name for item in ahead for name in self._names[item]])
        declared: list[Global] = []
        for item in self._items:
            if item in self._abandoned:
                scope = self._after_failure(item, scope)
                continue
            self._watcher.has_gaps = False
            try:
                after, targets = checker.check_item(item, scope, self._options)
            except Unfinished as unfinished:
                self._abandon(self._holder(unfinished.place, item))
                return None
            except PQError as error:
                if fault_behind(error):
                    raise
                self._recover(error, self._holder(error.labels[0].span if error.labels else None, item), scope)
                return None
            if item in self._untyped:
                scope = self._after_failure(item, scope)
            else:
                scope, declared = after, declared + targets
        self._report_other_holes()
        stand_ins = [
            target
            for target in declared
            if isinstance(target, Definition) and any([is_within(target.span, at) for at in self._watcher.stand_ins])
        ]
        is_clean = not (self._abandoned or self._untyped or any(self._attempts.values()))
        return Recovered(
            scope, self.follow_ons.doubts, declared, stand_ins, self._errors, self._watcher.sites, is_clean
        )

    def _holder(self, place: Span | None, current: surface.Item) -> surface.Item:
        """An item further down is checked early if it is mentioned."""
        live = [item for item in self._items if item not in self._abandoned]
        return next((item for item in live if is_within(place, item.span)), current)

    def _recover(self, error: PQError, item: surface.Item, scope: Scope) -> None:
        place = error.labels[:1] and error.labels[0].span
        is_repeat = any([(other.labels[:1] and other.labels[0].span) == place for other in self._errors])
        if not (is_repeat or self.follow_ons.includes(error, item, scope, self._errors)):
            self._errors.append(error.with_traceback(None))
        self._attempts[item] += 1
        is_unsigned = isinstance(item, surface.Definition) and item.signature is None
        is_masked = self._attempts[item] < _MOST_ATTEMPTS and mask(error, item, self._watcher, self.follow_ons)
        if is_unsigned or (isinstance(item, surface.Binding) and is_within(place or None, item.pattern.span)):
            self._untyped.add(item)
        if is_masked:
            return
        bodies = [each.span for each in _definitions(item) if each.span not in self._watcher.given_up]
        inside = [span for span in bodies if is_within(place or None, span) or span is item.span]
        if inside and not is_unsigned:
            self._watcher.given_up.add(inside[0])
        else:
            self._abandon(item)

    def _abandon(self, item: surface.Item) -> None:
        if isinstance(item, surface.Definition) and item.signature is not None and item.clauses:
            self._without_signature(item)  # which is what failed. The clauses may have mistakes of their own.
        else:
            self._abandoned.add(item)

    def _without_signature(self, item: surface.Definition) -> None:
        if item.signature is not None:
            self.follow_ons.unread.append((item.signature.span, item.span))
        item.signature = None
        self._watcher.given_up.discard(item.span)
        self._watcher.uncovered.add(item.span)
        self._watcher.arguments.difference_update([each.span for clause in item.clauses for each in clause.patterns])
        self.follow_ons.unrefined.append(item.span)
        self._untyped.add(item)

    def _after_failure(self, item: surface.Item, scope: Scope) -> Scope:
        doubts = self.follow_ons.doubts
        if isinstance(item, surface.Import):
            self.follow_ons.doubts = doubts._replace(names=True)
        elif isinstance(item, surface.Instance):
            self.follow_ons.doubts = doubts._replace(instances=True)
        if not isinstance(item, surface.Binding | surface.Expression):
            return with_failed(scope, self._names[item])
        if any([kind in ("anything", "misspelling") for kind in self._watcher.masks.values()]):
            self.follow_ons.doubts = doubts._replace(variables=doubts.variables | set(scope.context()))
        if isinstance(item, surface.Expression):
            name = item.value.term if isinstance(item.value, surface.Annotated) else None
            if isinstance(name, surface.Name) and scope.meaning(name.text) is None:  # a signature on its own
                return with_failed(scope, [name.text])
            # It is most likely a preview, which uses nothing up.
            self.follow_ons.doubts = self.follow_ons.doubts._replace(
                variables=self.follow_ons.doubts.variables | (mentioned(item) & set(scope.variables))
            )
            return scope
        used = [name for name in mentioned(item.value) if name in scope.variables and scope.variables[name].linear]
        capitalised = [item.pattern.name.text] if isinstance(item.pattern, surface.ConstructorPattern) else []
        new = [name for name in capitalised if name not in scope.declarations.names]
        scope = with_failed(scope, [*used, *self._names[item], *new])
        return scope._replace(variables=extended(scope.variables, self._wires_bound_by(item)))

    def _wires_bound_by(self, item: surface.Binding) -> dict[str, Variable]:
        """In `let q = H x`, `q` is a qubit whatever `x` was meant to be."""
        found = {}
        for span, site in self._watcher.sites.items():
            if site.role == "binder" and isinstance(var := site.target, Var) and is_within(span, item.pattern.span):
                solver = site.el.solver
                value = solver.eval(var.type)
                parts = obstacles(solver, PARAMETER, value)
                if parts and all([is_wire(part) for part in parts]) and not any(dependencies(quote(value))):
                    own = Var(var.name, substitute(quote(value), {}), span)
                    found[var.name] = Variable(own, Printer(solver).show(value), linear=True)
        return found

    def _report_other_holes(self) -> None:
        """Those that checking never reached, so that nothing is known of their types."""
        if not any(["?" in item.span.text for item in self._items]):
            return
        reported = {error.labels[0].span for error in self._errors if error.labels}
        for hole in [node for item in self._items for node in nodes(item) if isinstance(node, surface.Hole)]:
            if hole.span not in reported:
                self._errors.append(type_errors.UnfilledHole(hole.span, hole.name, "_", [], [], []).error())


def _starts_in(gap: Span, item: surface.Item) -> bool:
    return item.span.start <= gap.start < item.span.end


def _definitions(item: surface.Item) -> list[surface.Definition]:
    if isinstance(item, surface.Instance):
        return item.methods
    if isinstance(item, surface.Class):
        return item.defaults
    return [item] if isinstance(item, surface.Definition) else []
