"""`Parameter` and `Simple`, derived from the structure of a type."""

from __future__ import annotations

from pq_kernel.typecheck.builtins import NAT, PARAMETER, QUBIT, SIMPLE, TYPE, UNIT
from pq_kernel.typecheck.core import DataType, Term, Var
from pq_kernel.typecheck.normalising.normaliser import Normaliser
from pq_kernel.typecheck.normalising.substitution import quote
from pq_kernel.typecheck.normalising.traversal import arm_variables, free_variables
from pq_kernel.typecheck.normalising.values import (
    Facts,
    Matching,
    Rigid,
    Value,
    VBang,
    VPi,
    VSigma,
    as_variable,
    is_global,
)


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
    """Whether it is `Type`, or a function to `Type`."""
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
        self.open_types: dict[DataType, list[Var]] = {}  # those being examined, with their parameters
        self.varying: set[Var] = set()

    def parts(self, type: Value) -> list[Value]:
        normaliser = self.normaliser
        type = normaliser.force(type)
        parameter = self.wanted is PARAMETER
        if isinstance(type, Rigid) and isinstance(type.head, DataType):
            return self._data_parts(type.head, type)
        if isinstance(type, VSigma):
            var, second = normaliser.open(type)
            if not parameter and type.term.dependent and var in free_variables(quote(second)):
                return [type]
            return self.parts(type.domain) + self.parts(second)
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
            return self._recursive_parts(data, type)
        variables, conditions = self._conditions(data)
        env = dict(zip(variables, type.arguments, strict=False))
        return [part for condition in conditions for part in self.parts(self.normaliser.eval(condition, env))]

    def _recursive_parts(self, data: DataType, type: Rigid) -> list[Value]:
        """A recursive mention adds nothing, unless it changes a parameter."""
        found = []
        for own, argument in zip(self.open_types[data], type.arguments, strict=False):
            if as_variable(self.normaliser.force(argument)) is own:
                continue
            if is_global(self.normaliser.force(self.normaliser.eval(own.type)), TYPE):
                found += self.parts(argument)
            else:
                self.varying.add(own)
        return found

    def _conditions(self, data: DataType) -> tuple[list[Var], list[Term]]:
        """What the fields of a data type need, in terms of its parameters."""
        if data.conditions and self.wanted.name in data.conditions:
            return data.conditions[self.wanted.name]
        variables: list[Var] = []
        kind = self.normaliser.eval(data.type)
        while len(variables) < data.parameters and isinstance(kind, VPi):
            var, kind = self.normaliser.open(kind)
            variables.append(var)
        parameters: list[Value] = [Rigid(var) for var in variables]
        self.open_types[data] = variables
        with self.normaliser.under(Facts()):
            fields = [field for c in data.constructors for field in field_types(self.normaliser, c.type, parameters)]
            parts = [part for field in fields for part in self.parts(field)]
            distinct = [p for i, p in enumerate(parts) if not any(self.normaliser.same(p, q) for q in parts[:i])]
        del self.open_types[data]
        if any(self.varying.intersection(free_variables(quote(part))) for part in distinct):
            distinct = [Rigid(QUBIT if self.wanted is PARAMETER else NAT)]  # no one condition would do at every depth
        result = variables, [quote(part) for part in distinct]
        heads = [part.head for part in distinct if isinstance(part, Rigid)]
        settled = all(head.finished for head in heads if isinstance(head, DataType))
        if settled and not self.open_types:
            data.conditions = {**(data.conditions or {}), self.wanted.name: result}
        return result
