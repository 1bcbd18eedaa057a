"""The checked units of one cell or file, kept from one keystroke to the next.

A unit is used again if its text is the same, and the names in it mean what they did. That alone would check again all
that depends on the definition being typed. So a definition keeps its identity across an edit that changes neither its
type nor its effects, provided that no other unit has looked into its body.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path
from threading import RLock
from typing import NamedTuple

from pq_kernel.core import Definition, Global, Lam, Mode, Pi, Ref
from pq_kernel.session.execute.units import ItemGroup
from pq_kernel.session.state.traces import meaning
from pq_kernel.syntax import surface
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.normalise.term_traversal import subterms
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.recovery.follow_ons import Doubts
from pq_kernel.typecheck.recovery.unit_recovery import Recovered
from pq_kernel.typecheck.recovery.watching import Failed
from pq_kernel.typecheck.rules.occurrences import declared_names
from pq_kernel.typecheck.scope import Module, Scope, Variable
from pq_kernel.typecheck.typechecker import signature

_WIRES = re.compile(r"(?:Qubit|Bit|Vec|[0-9 *()])+")


class CheckedUnit(NamedTuple):
    items: Sequence[surface.Item]  # as they were parsed when it was checked, so its places are in that text
    before: Scope
    doubts: Doubts
    result: Recovered
    reads: Mapping[str, object]
    relies_on: frozenset[Global]  # the failed definitions that it reaches
    names: Hashable  # all those of its text, if it has a mistake, whose hint may name any

    def holds(self, scope: Scope, doubts: Doubts, stand_ins: set[Global]) -> bool:
        then, now = self.before.declarations.instances, scope.declarations.instances
        if (
            (doubts != self.doubts and not self.result.is_clean)
            or not self.relies_on <= stand_ins
            or not (then is now or then == now)
        ):
            return False
        return all([read(scope, name) == found for name, found in self.reads.items()])

    def entered(self, scope: Scope) -> Scope:
        """What it did to the scope that it was checked in, done to another."""
        before, after = self.before, self.result.scope
        written = [key for name in self.reads for key in (name, f"{name} type")]
        old, new = before.declarations.names, after.declarations.names
        names = {name: new[name] for name in written if new.get(name) is not old.get(name)} if new is not old else {}
        if hidden := [name for name in self.reads if name in before.variables and name not in after.variables]:
            scope = scope._replace(variables={k: v for k, v in scope.variables.items() if k not in hidden})
        changed = {}
        for name in self.reads if after.variables is not before.variables else ():
            then, variable = before.variables.get(name), after.variables.get(name)
            if variable is not None and variable is not then:
                is_spent = then is not None and then.var is variable.var
                changed[name] = scope.variables[name]._replace(used_at=variable.used_at) if is_spent else variable
        declarations = scope.declarations._replace(instances=after.declarations.instances)
        if names:
            declarations = declarations._replace(names=extended(declarations.names, names))
        return Scope(declarations, extended(scope.variables, changed) if changed else scope.variables)


def read(scope: Scope, mention: str) -> object:
    variable = scope.variables.get(mention)
    if variable is None:
        return meaning(scope.declarations, mention)
    hidden = scope.declarations.names.get(mention)
    return None if isinstance(hidden, Failed) else hidden, "variable", _as_seen(variable)


def _as_seen(variable: Variable) -> object:
    """One qubit is as good as another."""
    if variable.linear and _WIRES.fullmatch(variable.type):
        types = {part.target for part in subterms(variable.var.type) if isinstance(part, Ref)}
        if all([each.library for each in types]):
            return variable.type, variable.used_at is None
    return variable.var, variable.used_at is None


def reads_of(unit: ItemGroup, scope: Scope) -> dict[str, object]:
    declared = [name for item in unit.items for name in declared_names(item)]
    return {name: read(scope, name) for name in (*unit.mentions, *declared)}


class UnitMemory:
    def __init__(self) -> None:
        self.lock = RLock()  # for the analyses that use it, and the questions that are put to their results
        self.units: dict[Hashable, CheckedUnit] = {}
        self.modules: dict[Path, Module] = {}
        self.on_stand_in_opened: Callable[[], None] = lambda: None
        self._owners: dict[str, tuple[Hashable, Definition]] = {}  # the latest unit that was just this definition
        self._opened: set[Definition] = set()
        self._outlines: dict[Definition, object] = {}  # as it last had a real body
        self._stand_ins: set[Definition] = set()

    def keep_only(self, keys: set[Hashable]) -> None:
        self.units = {key: unit for key, unit in self.units.items() if key in keys}
        alive = {target for unit in self.units.values() for target in unit.result.declared}
        self._owners = {name: owner for name, owner in self._owners.items() if owner[1] in alive}
        self._outlines = {target: outline for target, outline in self._outlines.items() if target in alive}
        self._opened &= alive
        self._stand_ins &= alive

    def adopted(self, key: Hashable, unit: ItemGroup, result: Recovered, used: set[Hashable]) -> Recovered:
        """The result of a unit that has just been checked, with its definition's earlier identity if that will do."""
        definitions = [target for target in result.declared if isinstance(target, Definition) and not target.library]
        if isinstance(unit.items[0], surface.Import):
            return result
        outlines = {each: _outline(each) for each in definitions if each not in result.stand_ins}
        for stand_in in result.stand_ins:
            _outline(stand_in)
        if len(unit.items) == 1 and isinstance(unit.items[0], surface.Definition) and len(definitions) == 1:
            new = definitions[0]
            owner, old = self._owners.get(new.name, (None, None))
            is_free = old is not None and owner not in used and old in self._outlines and old not in self._opened
            if old and is_free and outlines.get(new, self._outlines[old]) == self._outlines[old] and _alike(old, new):
                self.units.pop(owner, None)
                result, definitions, outlines = _in_place_of(old, new, result), [old], {}
            self._owners[new.name] = key, definitions[0]
        self._outlines.update(outlines)
        self._stand_ins = self._stand_ins.difference(definitions).union(result.stand_ins)
        for definition in definitions:
            definition.on_opened = self._note_opened
        return result

    def _note_opened(self, definition: Definition) -> None:
        self._opened.add(definition)
        if definition in self._stand_ins:
            self.on_stand_in_opened()


def _outline(definition: Definition) -> object:
    """All that the checker learns of a body without looking into it. Asking fills the definition's caches."""
    modes, term = [], definition.front
    while isinstance(term, Lam):
        modes.append(term.mode)
        term = term.body
    runs_on_trust = Mode.EXPLICIT in modes and Mode.EVIDENCE in modes[modes.index(Mode.EXPLICIT) :]
    effects, arity = call_graph.of_definition(definition), call_graph.arity(definition)
    is_seen_into = runs_on_trust or bool(definition.variants or definition.gives_kind or definition.unsure_delays)
    return effects, arity, definition.silent, modes, is_seen_into and object()


def _alike(old: Definition, new: Definition) -> bool:
    def parts(definition: Definition) -> list[object]:
        found = [part for part in subterms(definition.type) if isinstance(part, Ref | Pi)]
        return [part.target if isinstance(part, Ref) else (part.mode, part.var.name) for part in found]

    return parts(old) == parts(new) and signature(old) == signature(new)


def _in_place_of(old: Definition, new: Definition, result: Recovered) -> Recovered:
    assert new.body is not None
    for part in subterms(new.body):
        if isinstance(part, Ref) and part.target is new:
            part.target = old
    new.mentions = frozenset([old if each is new else each for each in call_graph.mentions(new)])
    vars(old).update(vars(new))
    scope = result.scope._replace(declarations=result.scope.declarations.adding(old))
    return result._replace(scope=scope, declared=[old], stand_ins=[old] if result.stand_ins else [])
