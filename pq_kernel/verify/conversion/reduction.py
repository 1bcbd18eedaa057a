"""Evaluation of shapes. `eval` unfolds nothing; `reduce` unfolds until the outermost form shows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from pq_kernel import core
from pq_kernel.core import Mode, Term
from pq_kernel.core.builtins import BIT, BOOL, QUBIT, SUCCESSOR, TYPE, UNIT, UNIT_VALUE, ZERO
from pq_kernel.verify.conversion.domain import (
    NOTHING,
    Atom,
    BinderType,
    Both,
    Branching,
    Closure,
    Env,
    Hypotheses,
    Natural,
    Neutral,
    Real,
    Rejected,
    Reusable,
    Spine,
    Value,
    as_atom,
    as_data,
    literal,
    lookup,
    show,
)
from pq_kernel.verify.conversion.semiring import Semiring, as_value, calculate, combine, has_no_root

BUDGET = 2_000_000
SHAPELESS = (QUBIT, BIT, UNIT)  # their values all have the shape `()`


class Restoring:
    """Puts some facts in force until the end of a `with` block."""

    def __init__(self, ev: Reducer, facts: Hypotheses) -> None:
        self._ev, self._outer = ev, ev.facts
        ev.facts = facts

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._ev.facts = self._outer


class Reducer(ABC):
    def __init__(self, budget: int) -> None:
        self.facts = Hypotheses()
        self.budget = self.fuel = budget
        self._names: dict[core.Global, Neutral] = {}

    @abstractmethod
    def equal(self, left: Value, right: Value) -> bool: ...

    @abstractmethod
    def may_lift(self, term: Term, env: Env) -> bool: ...

    def is_among(self, value: Value, others: list[Value]) -> bool:
        return any([self.equal(value, other) for other in others])

    def under(self, facts: Hypotheses) -> Restoring:
        return Restoring(self, facts)

    def name(self, target: core.Global) -> Neutral:
        """One value for all mentions of a global, so that most comparisons are of an object with itself."""
        return self._names.get(target) or self._names.setdefault(target, Neutral(target))

    def refine(self, subject: Atom | core.Global, value: Value) -> None:
        self.facts = self.facts._replace(refined={**self.facts.refined, subject: value})

    def spend(self, steps: int = 1) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            raise Rejected("limit", "a type takes too long to work out")

    def eval(self, term: Term, env: Env) -> Value:
        if type(term) is core.Local:  # the commonest forms come first, since `match` is slow
            value = lookup(env, term.var)
            if value is None:
                raise Rejected("scope", f"`{term.var.name}` is not in scope")
            return value
        if type(term) is core.Ref:
            return self._names.get(term.target) or self.name(term.target)
        if type(term) is core.App:
            function, last = self.eval(term.function, env), (self.eval(term.argument, env), term.mode)
            if type(function) is Neutral:
                return Neutral(function.head, (*function.spine, last))
            return self.apply(function, [last])
        if type(term) is core.Pi:
            return self._binder_value(term.mode, term.var, term.body, env)
        match term:
            case core.Sigma():
                return self._binder_value(None, term.var, term.body, env)
            case core.Lit():
                return literal(term.value) if isinstance(term.value, int) else Real(term.value)
            case core.Lam() | core.Suspend():
                return Closure(term, env)
            case core.Force():
                return self.apply(self.eval(term.body, env), [(NOTHING, None)])
            case core.Pair():
                return Both(self.eval(term.left, env), self.eval(term.right, env))
            case core.Bang():
                return Reusable(self.eval(term.type, env))
            case core.Match():
                return Branching([self.eval(scrutinee, env) for scrutinee in term.scrutinees], term, env)
            case core.Let():
                return self.eval(term.body, (term.var, self.eval(term.value, env), env))
            case core.LetRec():
                knots = [Closure(value, env) for _, value in term.bindings if isinstance(value, core.Suspend)]
                for (var, _), knot in zip(term.bindings, knots, strict=True):
                    env = var, knot, env
                for knot in knots:
                    knot.env = env
                return self.eval(term.body, env)
            case core.Shape() | core.NoDynLift() | core.Drop():
                return self.eval(term.body, env)
        raise Rejected("scope", "a metavariable is left")

    def _binder_value(self, mode: Mode | None, var: core.Var, body: Term, env: Env) -> BinderType:
        return BinderType(mode, self.eval(var.type, env), lambda argument: self.eval(body, (var, argument, env)))

    def apply(self, function: Value, spine: Sequence[tuple[Value, Mode | None]]) -> Value:
        for position, (argument, _) in enumerate(spine):
            if isinstance(function, Neutral):
                return Neutral(function.head, (*function.spine, *spine[position:]))
            if isinstance(function, Branching):
                return Branching(function.scrutinees, function.term, function.env, (*function.spine, *spine[position:]))
            if not isinstance(function, Closure):
                raise Rejected("type", f"{show(function)} is applied")
            self.spend()
            term, env = function.term, function.env
            function = self.eval(term.body, (term.var, argument, env) if isinstance(term, core.Lam) else env)
        return function

    def known(self, head: Atom | core.Global) -> Value | None:
        """What a variable stands for, by matching or by `let`."""
        if head in self.facts.refined or not isinstance(head, Atom):
            return self.facts.refined.get(head)
        if head.type is not None and as_data(self.reduce(head.type)) in ((UNIT,) if self.facts.in_code else SHAPELESS):
            return NOTHING
        if head.definition is None and head.source:
            term, env = head.source
            if not self.may_lift(term, env):
                head.definition = self.eval(term, env)
        return head.definition

    def substitute(self, value: Value) -> Value:
        """Replaces the variable at the head for as long as it is known."""
        while isinstance(value, Neutral) and (known := self.known(value.head)):
            self.spend()
            value = self.apply(known, value.spine)
        return value

    def unfold(self, value: Value) -> Value:
        """The body of a definition, up to the first of its own matches that is stuck."""
        if isinstance(value, Neutral) and isinstance(value.head, core.Definition) and value.head.body:
            self.spend()
            value = self.apply(self.eval(value.head.body, {}), value.spine)
            while isinstance(value, Branching) and (chosen := self._choose(value)):
                value = chosen
        return value

    def reduce(self, value: Value) -> Value:
        if type(value) is BinderType or (type(value) is Neutral and type(value.head) is core.DataType):
            return value
        if value.reduced_under is not self.facts:
            value.reduced, value.reduced_under = self._reduce(self.substitute(value)), self.facts
        return value.reduced

    def _reduce(self, value: Value) -> Value:
        if isinstance(value, Natural):
            ring = Semiring(self)
            return as_value(ring.expand(value, ring.read)) if any(value.polynomial) else value
        if isinstance(value, Branching):
            chosen = self._choose(value)
            return self.reduce(chosen) if chosen else value
        if not isinstance(value, Neutral):
            return value
        match head := value.head:
            case core.Definition():
                body = self.unfold(value)
                return value if body is value or isinstance(body, Branching) else self.reduce(body)
            case core.Primitive():
                return calculate(self, head.operation, value)
            case core.GateDefinition() if not self.facts.in_code:
                return _gate_shape(head, value.spine) or value
        if head is SUCCESSOR and value.spine:
            return Natural(combine((1, Semiring(self).read(value.arguments[0])), (1, {(): 1})))
        return literal(0) if head is ZERO else value

    def _choose(self, match: Branching) -> Value | None:
        for arm in match.term.arms:
            bound: list[tuple[core.Var, Value]] = []
            fits = self._fit(arm.patterns, match.scrutinees, bound)
            if fits is None:
                return self._common_arm(match)
            if fits:
                env = match.env
                for var, value in bound:
                    env = var, value, env
                return self.apply(self.eval(arm.body, env), match.spine)
        return None

    def _common_arm(self, match: Branching) -> Value | None:
        if len(match.term.arms) != 2 or as_data(self.eval(match.term.type, match.env)) is not TYPE:
            return None
        arms = self.closed_arms(match)
        return arms[0] if arms and self.equal(arms[0], arms[1]) else None

    def deciding_boolean(self, value: Value) -> Atom | None:
        """The Boolean variable that a match is stuck on."""
        atom = as_atom(self.reduce(value.scrutinees[0])) if isinstance(value, Branching) and value.scrutinees else None
        return atom if atom and atom.type and as_data(self.reduce(atom.type)) is BOOL else None

    def closed_arms(self, match: Branching) -> list[Value] | None:
        """The arms of a match, if its patterns bind nothing."""
        if match.spine or any(bound_by(arm.patterns) for arm in match.term.arms):
            return None
        return [self.eval(arm.body, match.env) for arm in match.term.arms]

    def _fit(
        self, patterns: list[core.Pattern], values: list[Value], bound: list[tuple[core.Var, Value]]
    ) -> bool | None:
        """None where it cannot be told yet."""
        answers = {self._fit_one(pattern, value, bound) for pattern, value in zip(patterns, values, strict=True)}
        if False in answers:
            return False
        return None if None in answers else True

    def _fit_one(self, pattern: core.Pattern, value: Value, bound: list[tuple[core.Var, Value]]) -> bool | None:
        if isinstance(pattern, core.PVar):
            bound.append((pattern.var, value))
            return True
        if isinstance(pattern, core.PCon) and pattern.constructor is UNIT_VALUE:
            return True
        match pattern, self.reduce(value):
            case core.PPair(left=left, right=right), Both() as pair:
                return self._fit([left, right], [pair.left, pair.right], bound)
            case core.PNat(value=number), _:
                gap = Semiring(self).minus(value, literal(number))
                if not gap:
                    return True
                return False if has_no_root(gap) else None
            case core.PCon(constructor=constructor, fields=fields), Natural(polynomial=polynomial):
                if () not in polynomial:
                    return None if polynomial else constructor is ZERO
                predecessor = Natural(combine((1, polynomial), (-1, {(): 1})))
                return constructor is SUCCESSOR and self._fit(fields, [predecessor], bound)
            case core.PCon(constructor=constructor) as taken, Neutral(head=core.Constructor()) as built:
                if built.head is not constructor:
                    return False
                own = built.arguments[constructor.data.parameters :]
                return self._fit([*map(core.PVar, taken.indices), *taken.fields], own, bound)
        return None


def bound_by(patterns: list[core.Pattern]) -> list[core.Var]:
    variables = []
    for pattern in patterns:
        match pattern:
            case core.PVar():
                variables.append(pattern.var)
            case core.PPair():
                variables += bound_by([pattern.left, pattern.right])
            case core.PCon():
                variables += pattern.indices + bound_by(pattern.fields)
    return variables


def _gate_shape(gate: core.GateDefinition, spine: Spine) -> Value | None:
    def blank(wires: core.WireBundle) -> Value:
        return NOTHING if isinstance(wires, str) else Both(blank(wires[0]), blank(wires[1]))

    if sum(mode is Mode.EXPLICIT for _, mode in spine) < gate.parameters + len(gate.inputs) + gate.controlled:
        return None
    return Both(blank(gate.output), spine[-1][0]) if gate.controlled else blank(gate.output)
