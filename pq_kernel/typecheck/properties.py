"""`Parameter` and `Simple`, derived from the structure of a type."""

from __future__ import annotations

from pq_kernel.typecheck.builtins import PARAMETER, SIMPLE, TYPE, UNIT, UNIVERSE
from pq_kernel.typecheck.core import DataType, Term, Var
from pq_kernel.typecheck.normaliser import Normaliser
from pq_kernel.typecheck.traversal import arm_variables, quote
from pq_kernel.typecheck.values import Facts, Matching, Rigid, Value, VBang, VPi, VSigma, is_global


def obstacles(normaliser: Normaliser, wanted: DataType, type: Value) -> list[Value]:
    """The parts of a type that keep it from being `wanted`, which is `PARAMETER` or `SIMPLE`, given what is assumed."""
    found = _Derivation(normaliser, wanted).parts(type)
    if not found:
        return found
    assumed = [
        part
        for _, given in normaliser.facts.givens
        if isinstance(given, Rigid) and given.head is wanted
        for part in _Derivation(normaliser, wanted).parts(given.arguments[0])
    ]
    return [part for part in found if not any(normaliser.same(part, other) for other in assumed)]


def is_parameter(normaliser: Normaliser, type: Value) -> bool:
    return not obstacles(normaliser, PARAMETER, type)


def is_kind(normaliser: Normaliser, type: Value) -> bool:
    type = normaliser.force(type)
    while isinstance(type, VPi):
        type = normaliser.force(normaliser.open(type)[1])
    return is_global(type, TYPE)


def field_types(normaliser: Normaliser, constructor_type: Term, parameters: list[Value]) -> list[Value]:
    type = normaliser.eval(constructor_type)
    for parameter in parameters:
        assert isinstance(type, VPi)
        type = normaliser.codomain(type, parameter)
    fields = []
    while isinstance(type, VPi):
        if not type.mode.erased:
            fields.append(type.domain)
        type = normaliser.open(type)[1]
    return fields


class _Derivation:
    def __init__(self, normaliser: Normaliser, wanted: DataType) -> None:
        self.normaliser = normaliser
        self.wanted = wanted
        self.open_types: list[DataType] = []

    def parts(self, type: Value) -> list[Value]:
        normaliser = self.normaliser
        type = normaliser.force(type)
        parameter = self.wanted is PARAMETER
        if isinstance(type, Rigid) and isinstance(type.head, DataType):
            return self._data_parts(type.head, type)
        if isinstance(type, VSigma):
            return self.parts(type.domain) + self.parts(normaliser.open(type)[1])
        if parameter and isinstance(type, VPi) and type.mode.erased:
            return self.parts(normaliser.open(type)[1])
        if parameter and (isinstance(type, VBang) or is_kind(normaliser, type)):
            return []
        branching = normaliser.unfold(type)
        if isinstance(branching, Matching) and not branching.spine:
            arms = branching.term.arms
            if not any(arm_variables(arm) for arm in arms):
                return [part for arm in arms for part in self.parts(normaliser.eval(arm.body, branching.env))]
        return [type]

    def _data_parts(self, data: DataType, type: Rigid) -> list[Value]:
        if data.sort in ("qubit", "bit"):
            return [] if self.wanted is SIMPLE else [type]
        if data.sort in ("parameter", "class", "evidence"):
            return [] if self.wanted is PARAMETER else [type]
        if not data.finished or (self.wanted is SIMPLE and data.sort != "simple" and data is not UNIT):
            return [type]
        if data in self.open_types:
            # A recursive mention adds nothing, unless it is at new types.
            return [part for argument in self._new_type_arguments(data, type) for part in self.parts(argument)]
        variables, conditions = self._conditions(data)
        env = dict(zip(variables, type.arguments, strict=False))
        return [part for condition in conditions for part in self.parts(self.normaliser.eval(condition, env))]

    def _new_type_arguments(self, data: DataType, type: Rigid) -> list[Value]:
        found, kind = [], self.normaliser.eval(data.type)
        for argument in type.arguments:
            assert isinstance(kind, VPi)
            own = isinstance(argument, Rigid) and isinstance(argument.head, _Own) and argument.head.data is data
            if not own and is_global(self.normaliser.force(kind.domain), TYPE):
                found.append(argument)
            kind = self.normaliser.codomain(kind, argument)
        return found

    def _conditions(self, data: DataType) -> tuple[list[Var], list[Term]]:
        """What the fields of a data type need, in terms of its parameters."""
        if data.conditions and self.wanted.name in data.conditions:
            return data.conditions[self.wanted.name]
        variables: list[Var] = [_Own(data) for _ in range(data.parameters)]
        parameters: list[Value] = [Rigid(var) for var in variables]
        self.open_types.append(data)
        with self.normaliser.under(Facts()):
            fields = [field for c in data.constructors for field in field_types(self.normaliser, c.type, parameters)]
            parts = [part for field in fields for part in self.parts(field)]
            distinct = [p for i, p in enumerate(parts) if not any(self.normaliser.same(p, q) for q in parts[:i])]
        self.open_types.pop()
        result = variables, [quote(part) for part in distinct]
        settled = all(not isinstance(p, Rigid) or getattr(p.head, "finished", True) for p in distinct)
        if settled and not self.open_types:
            data.conditions = {**(data.conditions or {}), self.wanted.name: result}
        return result


class _Own(Var):
    """Stands for a parameter of the data type whose fields are being examined."""

    def __init__(self, data: DataType) -> None:
        super().__init__("a", UNIVERSE)
        self.data = data
