"""`Parameter` and `Simple`, derived from the structure of a type.

Where a type branches on a value that is not known, a goal needs every arm, and an assumption tells of no arm.
"""

from __future__ import annotations

from pq_kernel.core import Arm, Constructor, DataType, Local, PCon, Pi, Ref, Term, Var, next_stamp
from pq_kernel.core.builtins import BOOL, NAT, PARAMETER, QUBIT, SIMPLE, TYPE, UNIT
from pq_kernel.typecheck.normalise.normaliser import Normaliser
from pq_kernel.typecheck.normalise.semantic_values import (
    Facts,
    Matching,
    Rigid,
    Value,
    VBang,
    VPi,
    VSigma,
    as_variable,
    is_global,
    is_zero,
)
from pq_kernel.typecheck.normalise.substitution import quote, substitute
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, free_variables

_MAX_REOPENINGS = 10  # of one data type in an assumption, with other arguments each time
_MAX_NESTING = 8  # of a type that recurs through one of its parameters, at a new argument each time


def obstacles(normaliser: Normaliser, wanted: DataType, type: Value, by_size: bool = False) -> list[Value]:
    """The parts of a type that keep it from being `wanted`, which is `PARAMETER` or `SIMPLE`, given what is assumed.

    With `by_size`, an empty vector is no obstacle.
    """
    found = _Derivation(normaliser, wanted, by_size).parts(type)
    if found and any([is_global(given, wanted) for _, given in normaliser.facts.givens]):
        return _Goal(normaliser, wanted, by_size).parts(type)
    return found


def can_be_dropped(normaliser: Normaliser, type: Value) -> bool:
    """`Vec Qubit 0` can be. It is still no `Parameter`, since assuming that of a vector tells of its elements."""
    return not obstacles(normaliser, PARAMETER, type, by_size=True)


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


def parameter_variables(normaliser: Normaliser, data: DataType) -> list[Var]:
    """A fresh variable for each parameter of a data type."""
    found: list[Var] = []
    kind = normaliser.eval(data.type)
    while len(found) < data.parameters and isinstance(kind, VPi):
        var, kind = normaliser.open(kind)
        found.append(var)
    return found


class _Derivation:
    """Takes a type apart, with nothing assumed."""

    def __init__(self, normaliser: Normaliser, wanted: DataType, by_size: bool = False) -> None:
        self.by_size = by_size
        self.normaliser = normaliser
        self.wanted = wanted
        self.open_types: dict[DataType, list[Var]] = {}  # those being examined, with their parameters
        self.varying: set[Var] = set()
        self.reentered: set[DataType] = set()  # the open types that have been met inside themselves
        self._enclosing: list[Rigid] = []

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
        if not isinstance(branching, Matching) or branching.spine or any(map(arm_variables, branching.term.arms)):
            return [type]
        return self._branch_parts(type, branching)

    def _branch_parts(self, type: Value, branching: Matching) -> list[Value]:
        bodies = [self.normaliser.eval(arm.body, branching.env) for arm in branching.term.arms]
        return [part for body in bodies for part in self.parts(body)]

    def _arm_parts(self, branching: Matching, arm: Arm) -> list[Value]:
        """Takes one arm apart, knowing that it is the one taken."""
        normaliser = self.normaliser
        with normaliser.under(normaliser.facts):
            for scrutinee, pattern in zip(branching.scrutinees, arm.patterns, strict=True):
                var = as_variable(normaliser.force(scrutinee))
                if var and isinstance(pattern, PCon) and isinstance(pattern.constructor.type, Ref):
                    normaliser.refine(var, Rigid(pattern.constructor))
            return self.parts(normaliser.eval(arm.body, branching.env))

    def _data_parts(self, data: DataType, type: Rigid) -> list[Value]:
        if data.sort in ("qubit", "bit"):
            return [] if self.wanted is SIMPLE else [type]
        if data.sort in ("parameter", "class", "evidence"):
            return [] if self.wanted is PARAMETER else [type]
        if not data.finished or (self.wanted is SIMPLE and data.sort != "simple" and data is not UNIT):
            return [type]
        return [] if self.by_size and self._is_empty(data, type) else self._field_parts(data, type)

    def _is_empty(self, data: DataType, type: Rigid) -> bool:
        """Whether its one index is 0, and its constructor for 0 has no fields."""
        if data.indices != 1 or len(type.spine) != data.parameters + 1:
            return False
        size = self.normaliser.force(type.arguments[-1])
        return is_zero(size) and any([is_zero(self._own_index(c)) for c in data.constructors if not c.arity])

    def _own_index(self, constructor: Constructor) -> Value:
        result = self.normaliser.eval(constructor.type)
        while isinstance(result, VPi):
            result = self.normaliser.open(result)[1]
        assert isinstance(result, Rigid)
        return self.normaliser.force(result.arguments[-1])

    def _field_parts(self, data: DataType, type: Rigid) -> list[Value]:
        if data in self.open_types:
            return self._recursive_parts(data, type)
        # What a data type needs is remembered, so it is found with nothing assumed.
        plain = self if self.open_types else _Derivation(self.normaliser, self.wanted)
        variables, conditions = plain._conditions(data)
        env = dict(zip(variables, type.arguments, strict=False))
        if all([isinstance(condition, Local | Ref) for condition in conditions]):
            return self._condition_parts(conditions, env)
        # A condition such as `f (Free f a)` leads back here once `f` is known.
        enclosing = [other for other in self._enclosing if other.head is data]
        if any([self.normaliser.same(type, other) for other in enclosing]):
            return []
        if len(enclosing) >= _MAX_NESTING:
            return [type]
        self._enclosing.append(type)
        found = self._condition_parts(conditions, env)
        self._enclosing.pop()
        return found

    def _condition_parts(self, conditions: list[Term], env: dict[Var, Value]) -> list[Value]:
        found = []
        for condition in conditions:
            for var in free_variables(condition):
                if var not in env:  # a field or an index, which is another variable at each mention of the type
                    own = Var(var.name, substitute(var.type, env), var.span)
                    env[var] = Rigid(own)
            part = self.normaliser.eval(condition, env)
            found += [part] if isinstance(condition, Pi) else self.parts(part)  # a field `Qubit -> a` is never a kind
        return found

    def _recursive_parts(self, data: DataType, type: Rigid) -> list[Value]:
        """A recursive mention adds nothing, unless it changes a parameter."""
        self.reentered.add(data)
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
        variables = parameter_variables(self.normaliser, data)
        parameters: list[Value] = [Rigid(var) for var in variables]
        self.open_types[data] = variables
        outer, self.reentered = self.reentered, set()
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
        stands_alone, self.reentered = self.reentered <= {data}, outer | (self.reentered - {data})
        if settled and stands_alone:
            data.conditions = {**(data.conditions or {}), self.wanted.name: result}
        return result


class _Assumption(_Derivation):
    """Finds the parts of a type that must have the property, if the whole has it."""

    def __init__(self, normaliser: Normaliser, wanted: DataType, compares_arms: bool = True) -> None:
        super().__init__(normaliser, wanted)
        self._compares_arms = compares_arms  # only at the outermost match, since a data type may recur inside an arm
        self._start = next_stamp()  # a younger variable is bound by the type itself, and so takes every value
        self._unopened: list[tuple[DataType, Rigid, Facts]] = []

    def consequences(self, type: Value) -> list[Value]:
        """Data types are opened from the outside in, to their real fields: a goal's conditions may ask for more."""
        normaliser, found = self.normaliser, self.parts(type)
        opened: list[Rigid] = []
        written = len(self._unopened)
        for position, (data, mention, facts) in enumerate(self._unopened):  # grows as fields are met
            again = [other for other in opened if other.head is data]
            is_too_deep = position >= written and len(again) > _MAX_REOPENINGS
            if is_too_deep or any([normaliser.same(mention, other) for other in again]):
                continue
            opened.append(mention)
            with normaliser.under(facts):
                for constructor in data.constructors:
                    for field in field_types(normaliser, constructor.type, mention.arguments[: data.parameters]):
                        found += self.parts(field)
        return found

    def parts(self, type: Value) -> list[Value]:
        return [type, *super().parts(type)]

    def _field_parts(self, data: DataType, type: Rigid) -> list[Value]:
        self._unopened.append((data, type, self.normaliser.facts))
        return []

    def _branch_parts(self, type: Value, branching: Matching) -> list[Value]:
        variables = [as_variable(self.normaliser.force(value)) for value in branching.scrutinees]
        if not all([var and var.stamp > self._start for var in variables]):
            return self._in_both_arms(variables, branching)
        return [part for arm in branching.term.arms for part in self._arm_parts(branching, arm)]

    def _in_both_arms(self, variables: list[Var | None], branching: Matching) -> list[Value]:
        """`Parameter (b {a} {List a})` tells of `a` whatever `b` is."""
        normaliser, arms = self.normaliser, branching.term.arms
        if not (self._compares_arms and len(arms) == 2 and len(variables) == 1 and (var := variables[0])):
            return []
        if not is_global(normaliser.force(normaliser.eval(var.type)), BOOL):
            return []
        bodies = [normaliser.eval(arm.body, branching.env) for arm in arms]
        first, second = [_Assumption(normaliser, self.wanted, False).consequences(body) for body in bodies]
        return [part for part in first if any([normaliser.same(part, other) for other in second])]


class _Goal(_Derivation):
    """Leaves out the parts that the assumptions in force account for."""

    _known: tuple[Facts, list[Value]] | None = None

    def parts(self, type: Value) -> list[Value]:
        is_assumed = any([self.normaliser.same(type, part) for part in self._assumed()])
        return [] if is_assumed else super().parts(type)

    def _assumed(self) -> list[Value]:
        facts, wanted = self.normaliser.facts, self.wanted
        if self._known is None or self._known[0] is not facts:
            types = [g.arguments[0] for _, g in facts.givens if isinstance(g, Rigid) and g.head is wanted]
            found = [_Assumption(self.normaliser, wanted).consequences(type) for type in types]
            self._known = facts, [part for parts in found for part in parts]
        return self._known[1]

    def _branch_parts(self, type: Value, branching: Matching) -> list[Value]:
        return [part for arm in branching.term.arms for part in self._arm_parts(branching, arm)]
