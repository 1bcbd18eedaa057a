"""Checking every item of a text in order, past any mistake, with no effect on the session."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path

from pq_kernel.core import Definition, Global, Var
from pq_kernel.errors import Label, PQError, fault_behind
from pq_kernel.host.memory import without_collecting
from pq_kernel.session.execute.units import ItemGroup, units_of, words_in
from pq_kernel.session.ide.analysis import commands_checked
from pq_kernel.session.ide.analysis.findings import PlacedUnit
from pq_kernel.session.ide.analysis.regrouping import regrouped
from pq_kernel.session.ide.analysis.unit_memory import CheckedUnit, UnitMemory, reads_of
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.repairing import Lost, Repaired, parse_repairing
from pq_kernel.syntax.source_files import read_source
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.recovery.follow_ons import Doubts
from pq_kernel.typecheck.recovery.unit_recovery import Recovered, RecoveredText, UnitRecovery, with_failed
from pq_kernel.typecheck.recovery.watching import is_within
from pq_kernel.typecheck.rules.occurrences import declared_names
from pq_kernel.typecheck.scope import Options, Scope, Variable
from pq_kernel.typecheck.typechecker import signature

_WIRES = re.compile(r"(?=.*(?:Qubit|Bit))(?:Qubit|Bit|Vec|[0-9 *()])+")


class Analyser:
    """It stands for the session as it would be. Nothing has been run, so only the scope and settings are of use."""

    def __init__(self, snapshot: Snapshot, blank: Snapshot, directory: Path, poll: Callable[[], None]) -> None:
        self.snapshot, self.blank, self.directory, self.poll = snapshot, blank, directory, poll
        self.scope = snapshot.scope
        self.doubts = Doubts()
        self.loading: list[Path] = []
        self._stand_ins: set[Global] = set()
        self._relies_on: dict[Global, frozenset[Global]] = {}

    def text(self, source: Source, dialect: surface.Dialect, memory: UnitMemory) -> TextAnalyser:
        analyser = TextAnalyser(self, source, dialect, memory)
        with memory.lock:
            without_collecting(analyser.run)  # a full collection takes longer than an analysis
        return analyser

    def relied_on(self, unit: ItemGroup) -> frozenset[Global]:
        """The failed definitions that a unit reaches."""
        if not self._stand_ins:
            return frozenset()
        names = self.scope.declarations.names
        return frozenset().union(*[self._relies_on.get(names[name], ()) for name in unit.mentions if name in names])

    def holds(self, checked: CheckedUnit) -> bool:
        return checked.holds(self.scope, self.doubts, self._stand_ins)

    def note(self, checked: CheckedUnit) -> None:
        self._stand_ins.update(checked.result.stand_ins)
        if relies_on := checked.relies_on.union(checked.result.stand_ins):
            self._relies_on.update(dict.fromkeys(checked.result.declared, relies_on))


class TextAnalyser:
    def __init__(self, state: Analyser, source: Source, dialect: surface.Dialect, memory: UnitMemory) -> None:
        self.state, self.source, self._dialect, self._memory = state, source, dialect, memory
        self.errors: list[PQError] = []  # in the order in which running the text would meet them
        self.units: list[PlacedUnit] = []
        self.parsed = Repaired([], [], [], [])
        self._used: set[Hashable] = set()
        self._copies: Counter[Hashable] = Counter()
        self._names: Hashable = None

    def run(self) -> None:
        state = self.state
        parsed = parse_repairing(self.source, self._dialect, state.snapshot.settings.limits, state.poll)
        self.parsed = parsed = parsed._replace(items=[_with_lost_clauses(item, parsed.lost) for item in parsed.items])
        self.errors += parsed.errors
        lost = sorted(parsed.lost, key=lambda each: -each.span.start)
        missing = {name for each in lost if each.keyword != "let" for name in each.names}
        state.scope = with_failed(state.scope, [name for name in missing if state.scope.meaning(name) is None])
        groups = [parsed.items] if self._dialect == "pq" else [[item] for item in parsed.items]
        for unit in [unit for group in groups for unit in units_of(group)]:
            state.poll()
            start = unit.span.start if isinstance(unit, surface.Command) else unit.items[-1].span.start
            while lost and lost[-1].span.start < start:
                self._allow_for(lost.pop())
            if isinstance(unit, ItemGroup):
                self._in_any_order(regrouped(unit))
            elif not commands_checked.check(self, unit):
                break
        for each in reversed(lost):
            self._allow_for(each)
        self._memory.keep_only(self._used)

    def _in_any_order(self, units: list[ItemGroup]) -> None:
        known = len(self.errors)
        for unit in units:
            self.unit(unit)
        if len(units) > 1:
            self.errors[known:] = sorted(self.errors[known:], key=lambda error: error.labels[0].span.start)

    def _allow_for(self, lost: Lost) -> None:
        state, doubts = self.state, self.state.doubts
        words = words_in(lost.span)
        used = [name for name, variable in state.scope.variables.items() if variable.linear and name in words]
        items = [item for item in self.parsed.items if isinstance(item, surface.Definition)]
        names = lost.names - {item.name.text for item in items}
        if not (lost.keyword or "=" in lost.span.text):  # an expression, or the start of a clause
            names = frozenset([name for name in names if state.scope.meaning(name) is None])
        state.scope = with_failed(state.scope, [*names, *(used if lost.keyword in ("", "let") else ())])
        is_import, is_instance = "import" in words, lost.keyword == "instance"
        state.doubts = doubts._replace(names=doubts.names or is_import, instances=doubts.instances or is_instance)

    def unit(self, unit: ItemGroup, only_looks: bool = False) -> None:
        state, memory = self.state, self._memory
        before, key = state.scope, self._key(unit)
        checked = memory.units.get(key)
        is_same_import = checked is not None and self._is_same_import(checked)
        if checked is not None and (is_same_import or (self._can_reuse(checked, unit) and state.holds(checked))):
            for then, now in zip(checked.items, unit.items, strict=True):
                then.span.source.moves[then.span.start, then.span.end] = now.span
            after = checked.result.scope if is_same_import else checked.entered(before)
            errors = [error.amended() for error in checked.result.errors]
        else:
            checked = memory.units[key] = self._checked(unit, key)
            after, errors = checked.result.scope, checked.result.errors
        self._used.add(key)
        self.errors += [self.placed(error, unit.items[0].span) for error in errors]
        self.units.append(PlacedUnit(unit.items, checked, before, after, self._gaps(unit)))
        if not only_looks:
            state.scope, state.doubts = after, state.doubts if checked.result.is_clean else checked.result.doubts
            state.note(checked)

    def _gaps(self, unit: ItemGroup) -> list[Span]:
        return [gap for gap in self.parsed.gaps if any([i.span.start <= gap.start < i.span.end for i in unit.items])]

    def _key(self, unit: ItemGroup) -> Hashable:
        settings, first = self.state.snapshot.settings, unit.items[0].span
        gaps = tuple([gap.start - first.start for gap in self._gaps(unit)])
        lost = self.parsed.lost and {name for item in unit.items for name in declared_names(item)}
        near = [
            e for e in self.parsed.lost if e.names.intersection(lost) or any([e.is_beside(i.span) for i in unit.items])
        ]
        damage = tuple([each.span.text for each in near]) + tuple([gap.text for gap in self._gaps(unit)])
        self._copies[unit.text] += 1
        return unit.text, self._copies[unit.text], gaps, damage, settings.affine, settings.limits

    def _is_same_import(self, checked: CheckedUnit) -> bool:
        """A .dpq file reads its imports into one namespace, so the importer keeps no module of them."""
        if self._dialect != "dpq" or not isinstance(checked.items[0], surface.Import) or not checked.result.is_clean:
            return False
        if checked.before.declarations is not self.state.scope.declarations:
            return False
        files = [pair for each in checked.result.scope.declarations.modules.values() for pair in each.texts.items()]
        try:
            return all(
                [read_source(path, self.state.snapshot.settings.limits).text == was for path, was in files if was]
            )
        except PQError:
            return False

    def _can_reuse(self, checked: CheckedUnit, unit: ItemGroup) -> bool:
        if any([isinstance(item, surface.FixityDeclaration) for item in unit.items]):
            return False
        if any([isinstance(item, surface.Import) for item in unit.items]):
            return False
        has_statements = any([isinstance(item, surface.Binding | surface.Expression) for item in unit.items])
        if has_statements and len(unit.items) > 1:
            return not checked.before.variables and not self.state.scope.variables and not checked.result.errors
        if not checked.result.errors:
            return True
        # A message may tell of anything in scope, or of a place that has moved.
        labels = [label for error in checked.result.errors for label in error.labels]
        is_inside = all([any([is_within(label.span, item.span) for item in checked.items]) for label in labels])
        is_placeless = not any([re.search(r"line \d", each.message + each.hint) for each in checked.result.errors])
        return is_inside and is_placeless and not has_statements and checked.names == self._all_names()

    def _all_names(self) -> Hashable:
        if self._names is None:
            self._names = frozenset([name for item in self.parsed.items for name in declared_names(item)])
        return self._names, len(self.state.scope.declarations.names), tuple(self.state.scope.variables)

    def _checked(self, unit: ItemGroup, key: Hashable) -> CheckedUnit:
        state, memory, settings = self.state, self._memory, self.state.snapshot.settings
        scope, reads, relies_on = state.scope, reads_of(unit, state.scope), state.relied_on(unit)
        imports = any([isinstance(item, surface.Import) for item in unit.items])
        if imports and self._dialect == "pq":
            modules = {**memory.modules, **scope.declarations.modules}
            scope = scope._replace(declarations=scope.declarations._replace(modules=modules))
        options = Options(settings.affine, settings.limits, state.directory)
        recovery = UnitRecovery(
            unit.items, RecoveredText(self.parsed, self._dialect, state.poll), scope, options, state.doubts
        )
        memory.on_stand_in_opened = lambda: setattr(recovery.follow_ons, "opened_stand_in", True)
        result = recovery.run()
        memory.on_stand_in_opened = lambda: None
        if imports and self._dialect == "pq":
            memory.modules.update(result.scope.declarations.modules)
        if relies_on and len(unit.items) == 1 and isinstance(unit.items[0], surface.Binding):
            result = _wires_as_variables(result)
        result = memory.adopted(key, unit, result, self._used)
        names = self._all_names() if result.errors else None
        return CheckedUnit(unit.items, state.scope, state.doubts, result, reads, relies_on, names)

    def placed(self, error: PQError, item: Span) -> PQError:
        """An error with no place in this text, as in a file that it imports, is given its item's."""
        if fault := fault_behind(error):
            raise fault
        if error.labels and error.labels[0].span.source is self.source:
            return error
        return error.amended(labels=[Label(item), *error.labels])


def _wires_as_variables(result: Recovered) -> Recovered:
    """A definition that failed seems to add no gates, so `let q = f ()` has been taken for a declaration."""
    wires = {
        target.name: Variable(Var(target.name, target.type, target.span), type, linear=True)
        for target in result.declared
        if isinstance(target, Definition) and _WIRES.fullmatch(type := signature(target))
    }
    return result._replace(scope=Scope(result.scope.declarations, extended(result.scope.variables, wires)))


def _with_lost_clauses(item: surface.Item, lost: Sequence[Lost]) -> surface.Item:
    """A signature on its own reads as an expression. If its clauses could not be read, it is still a signature."""
    if isinstance(item, surface.Expression) and isinstance(value := item.value, surface.Annotated):
        name = value.term
        follows = any([each.span.start > item.span.start and each.is_beside(item.span) for each in lost])
        if isinstance(name, surface.Name) and (follows or any([name.text in each.names for each in lost])):
            return surface.Definition(item.span, name, value.type, [], [])
    return item
