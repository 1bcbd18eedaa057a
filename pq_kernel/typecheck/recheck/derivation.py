"""`Parameter`, `Simple` and `SimpParam`, derived afresh from the structure of a type."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from pq_kernel.typecheck.builtins import BOOL, CIRC, PARAMETER, QCHAN, SIMP_PARAM, SIMPLE, TYPE, UNIT
from pq_kernel.typecheck.core import DataType, Global, Mode
from pq_kernel.typecheck.recheck.evaluation import Evaluator
from pq_kernel.typecheck.recheck.values import Atom, Binder, Branching, Neutral, Reusable, Stage, Value, as_data, fresh

Quality = Literal["Parameter", "Simple", "inert"]  # an inert value holds no code that could be run
_Key = Sequence[Value | bool | None]  # for each parameter: itself, whether it has the quality, or None for any


def holds(ev: Evaluator, constraint: Value) -> bool:
    """Whether a `Parameter`, `Simple` or `SimpParam` constraint can be derived."""
    constraint = ev.reduce(constraint)
    if isinstance(constraint, Binder):
        return constraint.mode is not None and holds(ev, constraint.open())
    if not isinstance(constraint, Neutral):
        return False
    if constraint.head is SIMP_PARAM:
        return _mirrors(ev, *constraint.arguments)
    if constraint.head is PARAMETER or constraint.head is SIMPLE:
        return has(ev, "Simple" if constraint.head is SIMPLE else "Parameter", constraint.arguments[0])
    return False


def has(ev: Evaluator, quality: Quality, type: Value) -> bool:
    if not _Search(ev, quality, []).gaps(type):
        return True
    givens = [given.arguments[0] for given in ev.facts.givens if given.head.name == quality]
    assumed = [part for given in givens for part in _Search(ev, quality, []).gaps(given)]
    return bool(assumed) and not _Search(ev, quality, assumed).gaps(type)


def assume(ev: Evaluator, constraint: Value) -> None:
    """Takes a constraint as given, and its superclasses with it."""
    constraint = ev.reduce(constraint)
    data = as_data(constraint)
    if not (isinstance(constraint, Neutral) and data):
        return
    if data.sort == "evidence":
        ev.facts = ev.facts._replace(givens=(*ev.facts.givens, constraint))
    elif data.sort == "class":
        inherited = fields(ev, data.constructors[0], constraint.arguments)[: data.superclasses]
        for superclass in inherited + implied(ev, constraint):
            assume(ev, superclass)


def implied(ev: Evaluator, constraint: Neutral) -> list[Value]:
    assert isinstance(constraint.head, DataType)
    return [ev.apply(ev.eval(superclass, {}), constraint.spine) for superclass in constraint.head.implies]


def fields(ev: Evaluator, target: Global, arguments: Sequence[Value]) -> list[Value]:
    """The types of the explicit arguments of a constructor or a type, given values for its first arguments."""
    type, found, given = ev.eval(target.type, {}), [], iter(arguments)
    while isinstance(type := ev.reduce(type), Binder):
        if type.mode is Mode.EXPLICIT:
            found.append(type.domain)
        type = type.codomain(next(given, None) or fresh(type.domain))
    return found


def is_kind(ev: Evaluator, type: Value) -> bool:
    while isinstance(type := ev.reduce(type), Binder) and type.mode:
        type = type.open()
    return as_data(type) is TYPE


class _Search:
    def __init__(self, ev: Evaluator, quality: Quality, assumed: list[Value]) -> None:
        self.ev = ev
        self.quality = quality
        self.assumed = assumed
        self._open: list[tuple[DataType, _Key]] = []
        self._found: dict[Value, list[Value]] = {}

    def gaps(self, type: Value) -> list[Value]:
        """The parts of a type that lack the quality, and are not assumed to have it."""
        if type not in self._found:
            self.ev.spend()
            reduced = self.ev.reduce(type)
            gaps = self._within(reduced)
            if gaps is None:
                gaps = [] if any(self.ev.equal(reduced, part) for part in self.assumed) else [reduced]
            self._found[type] = list(dict.fromkeys(gaps))
        return self._found[type]

    def _within(self, type: Value) -> list[Value] | None:
        """None if the type is itself a gap."""
        quality = self.quality
        if isinstance(type, Neutral) and isinstance(type.head, DataType):
            return self._within_data(type.head, type.arguments)
        if isinstance(type, Binder):
            if type.mode is None:
                return self.gaps(type.domain) + self.gaps(type.open())
            if quality != "Simple" and type.mode.erased:
                return self.gaps(type.open())
            return [] if quality != "Simple" and is_kind(self.ev, type) else None
        if isinstance(type, Reusable):
            return [] if quality == "Parameter" else None
        if isinstance(type, Neutral) and isinstance(type.head, Atom):
            return [] if quality == "inert" else None  # nothing can call a value whose type is a variable
        if quality == "inert":
            return None
        match = self.ev.unfold(type)
        arms = self.ev.closed_arms(match) if isinstance(match, Branching) else None
        return None if arms is None else [gap for arm in arms for gap in self.gaps(arm)]

    def _within_data(self, data: DataType, arguments: list[Value]) -> list[Value] | None:
        quality = self.quality
        if data.sort in ("qubit", "bit"):
            return None if quality == "Parameter" and self.ev.facts.stage is Stage.RUN else []  # else it is `()`
        if data.sort not in ("data", "simple"):
            holds_code = data.sort == "class" or data in (CIRC, QCHAN)
            return None if quality == "Simple" or (quality == "inert" and holds_code) else []
        if not data.finished or (quality == "Simple" and data.sort == "data" and data is not UNIT):
            return None
        # No type can take another apart, so the fields depend on a type argument only through its having the quality.
        parameters = arguments[: data.parameters]
        kinds = fields(self.ev, data, parameters) if parameters else []
        key: _Key = [
            not self.gaps(parameter) if as_data(self.ev.reduce(kind)) is TYPE else parameter
            for parameter, kind in zip(parameters, kinds, strict=False)
        ]
        earlier = [outer for opened, outer in self._open if opened is data]
        if any(all(map(self._covers, outer, key)) for outer in earlier):
            return []
        if len(earlier) > 2:  # other arguments may change for ever, so let them be anything
            key = [part if isinstance(part, bool) else None for part in key]
            parameters = [fresh() if part is None else old for part, old in zip(key, parameters, strict=True)]
        self._open.append((data, key))
        gaps = [gap for c in data.constructors for field in fields(self.ev, c, parameters) for gap in self.gaps(field)]
        self._open.pop()
        return gaps

    def _covers(self, outer: Value | bool | None, inner: Value | bool | None) -> bool:
        if isinstance(outer, Value) and isinstance(inner, Value):
            return self.ev.equal(outer, inner)
        return outer is None or outer is inner


def _mirrors(ev: Evaluator, wires: Value, booleans: Value) -> bool:
    """Whether the second type is the first, which is simple, with `Bool` for each wire."""
    for given in ev.facts.givens:
        if given.head is SIMP_PARAM and all(map(ev.equal, given.arguments, (wires, booleans))):
            return True
    wires, booleans = ev.reduce(wires), ev.reduce(booleans)
    if isinstance(wires, Binder) and isinstance(booleans, Binder):
        are_pairs = wires.mode is None and booleans.mode is None
        return are_pairs and _mirrors(ev, wires.domain, booleans.domain) and _mirrors(ev, wires.open(), booleans.open())
    data = as_data(wires)
    if not (isinstance(wires, Neutral) and isinstance(booleans, Neutral) and data):
        return False
    if data.sort in ("qubit", "bit"):
        return booleans.head is BOOL
    if booleans.head is not data or (data.sort != "simple" and data is not UNIT):
        return False
    parts = zip(fields(ev, data, wires.arguments), wires.arguments, booleans.arguments, strict=True)
    return all(_mirrors(ev, one, other) if is_kind(ev, kind) else ev.equal(one, other) for kind, one, other in parts)
