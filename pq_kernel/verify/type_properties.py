"""Whether a type is a parameter type, a simple type, or one whose values hold no code.

A goal needs every part that the type might turn out to have. An assumption gives only the parts that it surely has.
"""

from __future__ import annotations

from collections import Counter
from typing import Literal
from weakref import WeakKeyDictionary

from pq_kernel import core
from pq_kernel.core import DataType
from pq_kernel.core.builtins import BOOL, CIRC, QCHAN, TYPE, UNIT
from pq_kernel.verify.conversion.domain import (
    RUN,
    Atom,
    BinderType,
    Branching,
    Neutral,
    Reusable,
    Value,
    as_atom,
    as_data,
    fresh,
    literal,
    next_age,
)
from pq_kernel.verify.conversion.reduction import Reducer
from pq_kernel.verify.kinds import is_kind

# A first-order value holds no code. An inert one may, but only behind a type variable, where nothing can call it.
Quality = Literal["Parameter", "Simple", "first-order", "inert"]
_Key = list[Value | Literal[True] | None]  # for each parameter: itself, any type with the quality, or anything at all

_MAX_NESTED = 3  # times that a data type is opened inside itself, with other arguments each time
_MAX_ASSUMED = 30  # times that one data type is opened for an assumption; more than the elaborator opens it
_MAX_STUCK = 30  # stuck matches inside one another; a recursive family of types has no end
# The qualities that a data type has whenever its parameters do, and whether that was shown for real wires.
_INHERITED: WeakKeyDictionary[DataType, set[tuple[Quality, bool]]] = WeakKeyDictionary()


def has(ev: Reducer, quality: Quality, type: Value, by_size: bool = False) -> bool:
    """With `by_size`, a type whose index leaves it only a constructor with no fields has every quality."""
    search, now = _Search(ev, quality, by_size), next_age()
    if search.proves(type):
        if not by_size:
            search.remember()
        return True
    for assumed in search.assumed():
        atom = ev.deciding_boolean(ev.unfold(assumed))
        if atom and atom.age < now:  # not one that the search made for the first half of a pair
            for answer in BOOL.constructors:
                with ev.under(ev.facts):
                    ev.refine(atom, Neutral(answer))
                    if not has(ev, quality, type, by_size):
                        return False
            return True
    return False


def fields(ev: Reducer, target: core.Global, arguments: list[Value]) -> list[Value]:
    """The types of the explicit arguments of a constructor or a type, given values for its first arguments."""
    type, found, given = ev.eval(target.type, {}), [], iter(arguments)
    while isinstance(type := ev.reduce(type), BinderType):
        if type.mode is core.Mode.EXPLICIT:
            found.append(type.domain)
        type = type.codomain(next(given, None) or fresh(type.domain))
    return found


def _is_made_of_fields(data: DataType, quality: Quality) -> bool:
    return data.finished and (data.sort == "simple" or (data.sort == "data" and (quality != "Simple" or data is UNIT)))


def _is_empty(ev: Reducer, data: DataType, arguments: list[Value]) -> bool:
    if data.indices != 1 or not ev.equal(arguments[-1], literal(0)):
        return False
    for constructor in data.constructors:
        type = ev.eval(constructor.type, {})
        while isinstance(type, BinderType):
            type = type.open()
        if not constructor.arity and isinstance(type, Neutral) and ev.equal(type.arguments[-1], literal(0)):
            return True
    return False


def _components(quality: Quality, type: BinderType) -> list[Value]:
    """What a pair holds, or a function that runs as its body. Any other function has no parts that can be seen."""
    if type.mode is None:
        return [type.domain, type.open()]
    return [type.open()] if quality != "Simple" and type.mode.erased else []


def _consequences(ev: Reducer, quality: Quality) -> list[Value]:
    """The types that are assumed to have the quality, and the parts that each has whatever its variables are.

    A variable that the type binds itself, as `(u : Bool) * …` does, takes every value, so its matches hide nothing.
    """
    givens = [given.arguments[0] for given in ev.facts.givens if given.head.name == quality]
    return [part for given in givens for part in _certain_parts(ev, quality, given)]


def _certain_parts(ev: Reducer, quality: Quality, assumed: Value) -> list[Value]:
    now = next_age()
    pending: list[tuple[Value, tuple[core.Match, ...]]] = [(assumed, ())]  # each with the matches that it is inside of
    found: list[Value] = []
    opened: Counter[DataType] = Counter()
    for type, around in pending:  # grows as it goes, so the outermost parts come first
        type = ev.reduce(type)
        if ev.is_among(type, found):
            continue
        found.append(type)
        if isinstance(type, BinderType):
            pending += [(part, around) for part in _components(quality, type)]
            if type.mode is None and as_data(ev.reduce(type.domain)) is BOOL:
                pending += [(type.codomain(Neutral(answer)), around) for answer in BOOL.constructors]
        elif isinstance(type, Neutral) and (data := as_data(type)) and _is_made_of_fields(data, quality):
            opened[data] += 1
            for constructor in data.constructors if opened[data] <= _MAX_ASSUMED else ():
                pending += [(part, around) for part in fields(ev, constructor, type.arguments[: data.parameters])]
        elif isinstance(match := ev.unfold(type), Branching) and around.count(match.term) < _MAX_NESTED:
            atoms = [as_atom(ev.reduce(scrutinee)) for scrutinee in match.scrutinees]
            if all([atom and atom.age > now for atom in atoms]):
                pending += [(arm, (*around, match.term)) for arm in ev.closed_arms(match) or ()]
    return found


class _Search:
    """A data type is taken to have the quality while its own fields are looked at."""

    def __init__(self, ev: Reducer, quality: Quality, by_size: bool) -> None:
        self.ev = ev
        self.by_size = by_size
        self.quality = quality
        self._claim = quality, ev.facts.stage is RUN
        self._assumed: list[Value] | None = None
        self._verdicts: dict[Value, bool] = {}
        self._keys: dict[DataType, list[_Key]] = {}  # of the data types that are open, or have passed
        self._hopes: list[Value | DataType] = []  # what has passed, in order, in case an open type fails after all
        self._open: list[DataType] = []
        self._stuck = 0
        self._rests_on_givens = False

    def assumed(self) -> list[Value]:
        if self._assumed is None:
            self._assumed = _consequences(self.ev, self.quality)
        return self._assumed

    def remember(self) -> None:
        for data, keys in self._keys.items():
            if not self._assumed and not self._rests_on_givens and [True] * data.parameters in keys:
                _INHERITED.setdefault(data, set()).add(self._claim)

    def proves(self, type: Value) -> bool:
        verdict = self._verdicts.get(type)
        if verdict is None:
            self.ev.spend()
            reduced = self.ev.reduce(type)
            verdict = self._verdicts[type] = self._is_given(reduced) or self._is_derived(reduced)
            if verdict:
                self._hopes.append(type)
        return verdict

    def _is_given(self, type: Value) -> bool:
        givens = [given.arguments[0] for given in self.ev.facts.givens if given.head.name == self.quality]
        if not self.ev.is_among(type, [self.ev.reduce(given) for given in givens]):
            return False
        self._rests_on_givens = True
        return True

    def _is_derived(self, type: Value) -> bool:
        return self._by_structure(type) or self.ev.is_among(type, self.assumed())

    def _proves_all(self, types: list[Value]) -> bool:
        for type in types:  # noqa: SIM110 (a generator would recurse through C)
            if not self.proves(type):
                return False
        return True

    def _by_structure(self, type: Value) -> bool:
        quality = self.quality
        if isinstance(type, Neutral) and isinstance(type.head, DataType):
            return self._data(type.head, type.arguments)
        if isinstance(type, Reusable):
            return quality == "Parameter"
        if isinstance(type, BinderType):
            parts = _components(quality, type)
            return self._proves_all(parts) if parts else quality == "Parameter" and is_kind(self.ev, type)
        if isinstance(type, Neutral) and isinstance(type.head, Atom):
            return quality == "inert"
        if quality == "inert" or self._stuck == _MAX_STUCK:
            return False
        match = self.ev.unfold(type)
        arms = self.ev.closed_arms(match) if isinstance(match, Branching) else None
        self._stuck += 1
        verdict = arms is not None and self._proves_all(arms)
        self._stuck -= 1
        return verdict

    def _data(self, data: DataType, arguments: list[Value]) -> bool:
        quality = self.quality
        if data.sort in ("qubit", "bit"):
            return self._claim != ("Parameter", True)  # inside a type, a wire is `()`
        if data.sort not in ("data", "simple"):
            holds_code = data.sort == "class" or data is CIRC or data is QCHAN
            return quality == "Parameter" or (quality != "Simple" and not holds_code)
        if not _is_made_of_fields(data, quality):
            return False
        if self.by_size and _is_empty(self.ev, data, arguments):
            return True
        parameters = arguments[: data.parameters]
        key = self._key(data, parameters)
        if key == [True] * len(key) and self._claim in _INHERITED.get(data, ()):
            return True
        keys = self._keys.setdefault(data, [])
        if any([self._covers(earlier, key) for earlier in keys]):
            return True
        if self._open.count(data) >= _MAX_NESTED:  # its arguments may change for ever, so let them be anything
            key = [True if part is True else None for part in key]
            parameters = [old if part else fresh() for part, old in zip(key, parameters, strict=True)]
        mark = len(self._hopes)
        keys.append(key)
        self._hopes.append(data)
        self._open.append(data)
        verdict = self._proves_all([field for c in data.constructors for field in fields(self.ev, c, parameters)])
        self._open.pop()
        while not verdict and len(self._hopes) > mark:
            hope = self._hopes.pop()
            if isinstance(hope, DataType):
                self._keys[hope].pop()
            else:
                self._verdicts.pop(hope, None)
        return verdict

    def _key(self, data: DataType, parameters: list[Value]) -> _Key:
        """No type can take another apart, so one that has the quality is as good as any other, unless it is a kind."""
        key: _Key = []
        binder = data.type
        for parameter in parameters:
            assert isinstance(binder, core.Pi)
            is_type = isinstance(binder.var.type, core.Ref) and binder.var.type.target is TYPE
            key.append(True if is_type and self.proves(parameter) and not is_kind(self.ev, parameter) else parameter)
            binder = binder.body
        return key

    def _covers(self, earlier: _Key, key: _Key) -> bool:
        for old, new in zip(earlier, key, strict=True):
            if old is None or old is new:
                continue
            if not (isinstance(old, Value) and isinstance(new, Value) and self.ev.equal(old, new)):
                return False
        return True
