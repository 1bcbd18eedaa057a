"""Normalisation by evaluation. A type sees only shapes: a gate gives `()` for each wire and builds nothing."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck import core, mistakes
from pq_kernel.typecheck.builtins import FALSE, SUCCESSOR, TRUE, TYPE, UNIT_VALUE, ZERO
from pq_kernel.typecheck.core import Definition, GateDefinition, Mode, Pattern, Primitive, Term, Var, WireShape
from pq_kernel.typecheck.naturals import NATURAL_OPERATIONS, Arithmetic, add, never_zero
from pq_kernel.typecheck.traversal import arm_variables, embed, solution
from pq_kernel.typecheck.values import (
    EMPTY,
    Env,
    Facts,
    Flex,
    Matching,
    Meta,
    Rigid,
    Spine,
    Suspended,
    Value,
    VBang,
    VLam,
    VLift,
    VNat,
    VPair,
    VPi,
    VReal,
    VSigma,
    is_global,
)

NOTHING = Rigid(UNIT_VALUE)
_GLANCE = 2_000

_REAL_OPERATIONS: dict[str, Callable[..., float]] = {
    "realAdd": operator.add,
    "realSub": operator.sub,
    "realMul": operator.mul,
    "realPow": operator.pow,
    "realEq": operator.eq,
    "realLess": operator.lt,
    "/": operator.truediv,
    "negate": operator.neg,
    "toReal": float,
    "floor": lambda x: max(0, math.floor(x)),
    "pi": lambda: math.pi,
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log")},
}


class Normaliser:
    def __init__(self, budget: int) -> None:
        self.budget = self.fuel = budget
        self.place: Span | None = None
        self.epoch = object()  # replaced whenever something is learnt or forgotten
        self._facts = Facts()

    def same(self, left: Value, right: Value) -> bool:
        raise NotImplementedError

    def restrict(self, meta: Meta, stamp: int) -> None:
        raise NotImplementedError

    @property
    def facts(self) -> Facts:
        return self._facts

    @facts.setter
    def facts(self, facts: Facts) -> None:
        if facts is not self._facts:
            self._facts = facts
            self.epoch = object()

    @contextmanager
    def under(self, facts: Facts | None) -> Iterator[None]:
        outer, self.facts = self.facts, facts or self.facts
        try:
            yield
        finally:
            self.facts = outer

    def refine(self, var: Var, value: Value) -> None:
        self.facts = self.facts._replace(refined={**self.facts.refined, var: value})

    def refuel(self, place: Span | None) -> None:
        self.fuel = self.budget
        self.place = place

    def spend(self, steps: int = 1) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            raise mistakes.type_never_finishes(self.place, self.budget)

    def eval(self, term: Term, env: Env = EMPTY) -> Value:
        match term:
            case core.Ref():
                return Rigid(term.target)
            case core.Local():
                return env.get(term.var) or Rigid(term.var)
            case core.App():
                return self.apply(self.eval(term.function, env), self.eval(term.argument, env), term.mode)
            case core.Unknown():
                return self._eval_meta(term.meta, env)
            case core.Pi():
                return VPi(self.eval(term.var.type, env), env, term)
            case core.Sigma():
                return VSigma(self.eval(term.var.type, env), env, term)
            case core.Lit():
                return VNat(term.value) if isinstance(term.value, int) else VReal(term.value)
            case core.Lam():
                return VLam(env, term)
            case core.Match():
                return Matching([self.eval(scrutinee, env) for scrutinee in term.scrutinees], env, term)
            case core.Pair():
                return VPair(self.eval(term.left, env), self.eval(term.right, env))
            case core.Bang():
                return VBang(self.eval(term.type, env))
            case core.Lift():
                return VLift(env, term.body)
            case core.Force():
                return self.apply(self.eval(term.body, env), NOTHING, None)
            case core.Let():
                return self.eval(term.body, {**env, term.var: self.eval(term.value, env)})
            case core.LetRec():
                knots = {var: Suspended(env, core.LetRec(term.bindings, value)) for var, value in term.bindings}
                return self.eval(term.body, {**env, **knots})
            case core.Shape() | core.NoLift() | core.Drop():
                return self.eval(term.body, env)
        raise TypeError(term)

    def _eval_meta(self, meta: Meta, env: Env) -> Value:
        if not env:
            return meta.value or Flex(meta)
        solved = solution(meta)
        if solved is not None:
            return self.eval(solved, env)
        # A `Flex` remembers no substitution, so from now on the solution may not mention these binders.
        self.restrict(meta, min([var.stamp for var in env]) - 1)
        return Flex(meta)

    def apply(self, function: Value, argument: Value, mode: Mode | None = Mode.EXPLICIT) -> Value:
        match function:
            case Rigid():
                return Rigid(function.head, (*function.spine, (argument, mode)))
            case VLam():
                return self.eval(function.term.body, {**function.env, function.term.var: argument})
            case Flex():
                return Flex(function.meta, (*function.spine, (argument, mode)))
            case VLift():
                self.spend()
                return self.eval(function.body, function.env)
            case Matching():
                return Matching(function.scrutinees, function.env, function.term, (*function.spine, (argument, mode)))
            case Suspended():
                return self.apply(self.eval(function.term, function.env), argument, mode)
        raise TypeError(function)

    def apply_spine(self, function: Value, spine: Spine) -> Value:
        for argument, mode in spine:
            function = self.apply(function, argument, mode)
        return function

    def codomain(self, binder: VPi | VSigma, argument: Value = NOTHING) -> Value:
        term = binder.term
        return self.eval(term.body, {**binder.env, term.var: argument} if term.dependent else binder.env)

    def open(self, binder: VPi | VSigma) -> tuple[Var, Value]:
        """A fresh variable for a binder, and the type under it."""
        var = Var(binder.term.var.name, embed(binder.domain), binder.term.var.span)
        return var, self.codomain(binder, Rigid(var))

    def resolve(self, value: Value) -> Value:
        """Replaces solved metavariables at the head, and unfolds nothing else."""
        while isinstance(value, Flex):
            meta = value.meta
            if meta.value is None and meta.goal is not None:
                meta.goal()
            if meta.value is None:
                break
            value = self.apply_spine(meta.value, value.spine)
        return value

    def force(self, value: Value) -> Value:
        """The head normal form. A definition that is stuck on a match stays folded."""
        if isinstance(value, Flex):
            value = self.resolve(value)
        if value.epoch is self.epoch:
            return value.forced or value
        reduced = self._reduce(value)
        if reduced is not value:
            value.epoch, value.forced = self.epoch, self.normal(reduced)
        return reduced

    def normal(self, value: Value) -> Value:
        """Marks a value as being in head normal form."""
        value.epoch, value.forced = self.epoch, None
        return value

    def glance(self, value: Value) -> Value | None:
        """The head normal form if it is cheap: for when it would be welcome, but nothing depends on it."""
        fuel, self.fuel = self.fuel, _GLANCE
        try:
            return self.force(value)
        except PQError as error:
            if error.kind != "limit":
                raise
            return None
        finally:
            self.fuel = fuel

    def _reduce(self, value: Value) -> Value:
        match value:
            case Rigid():
                return value if isinstance(value.head, core.DataType) else self._reduce_rigid(value)
            case VNat() if value.products:
                arithmetic = Arithmetic(self)
                return arithmetic.value(arithmetic.expand(value, arithmetic.of))
            case Matching():
                chosen = self._choose_arm(value)
                return value if chosen is None else self.force(chosen)
            case Suspended():
                return self.force(self.eval(value.term, value.env))
        return value

    def known(self, var: Var) -> Value | None:
        """What a variable stands for here, by matching or by `let`."""
        if var in self._facts.refined:
            return self._facts.refined[var]
        definition = var.definition
        if isinstance(definition, Suspended) and definition.permitted and not definition.permitted():
            return None
        return definition

    def unfold(self, value: Value) -> Value:
        """The body of a definition, as far as its own matches go. Any other value is returned as it is."""
        if not (isinstance(value, Rigid) and isinstance(value.head, Definition) and value.head.body is not None):
            return value
        self.spend()
        body = self.apply_spine(self.eval(value.head.body), value.spine)
        while isinstance(body, Matching) and (chosen := self._choose_arm(body)):
            body = chosen
        return body

    def _reduce_rigid(self, value: Rigid) -> Value:
        head, spine = value.head, value.spine
        if isinstance(head, Var):
            known = self.known(head)
            return value if known is None else self.force(self.apply_spine(known, spine))
        if isinstance(head, Definition):
            return self._reduce_definition(value)
        if head is ZERO:
            return VNat(0)
        if head is SUCCESSOR and spine:
            arithmetic = Arithmetic(self)
            return arithmetic.value(add(arithmetic.of(spine[0][0]), {(): 1}))
        if isinstance(head, Primitive):
            return self._reduce_primitive(head.operation, value)
        if isinstance(head, GateDefinition):
            given = [argument for argument, mode in spine if mode is Mode.EXPLICIT]
            if len(given) == head.parameters + len(head.inputs) + head.controlled:
                return VPair(_shape(head.output), given[-1]) if head.controlled else _shape(head.output)
        return value

    def _reduce_definition(self, value: Rigid) -> Value:
        while not ((body := self.unfold(value)) is value or isinstance(body, Matching)):
            if not (isinstance(body, Rigid) and isinstance(body.head, Definition)):
                return self.force(body)
            value = body
        return self.normal(value)

    def _reduce_primitive(self, operation: str, value: Rigid) -> Value:
        if operation in NATURAL_OPERATIONS and len(value.spine) == 2:
            return Arithmetic(self).reduce(operation, value)
        if operation not in _REAL_OPERATIONS:
            return value
        numbers: list[float] = []
        for argument in [self.force(argument) for argument in value.arguments]:
            if isinstance(argument, VReal) or (isinstance(argument, VNat) and not argument.products):
                numbers.append(argument.value if isinstance(argument, VReal) else argument.constant)
            else:
                return value
        try:
            result = _REAL_OPERATIONS[operation](*numbers) if numbers or operation == "pi" else None
        except (ArithmeticError, ValueError, TypeError):  # outside its domain, or short of arguments
            return value
        if isinstance(result, bool):
            return Rigid(TRUE if result else FALSE)
        return value if result is None else VNat(result) if isinstance(result, int) else VReal(result)

    def _choose_arm(self, matching: Matching) -> Value | None:
        for arm in matching.term.arms:
            env = dict(matching.env)
            fits = self._fit_all(arm.patterns, matching.scrutinees, env)
            if fits is None:
                return self._merge_arms(matching)
            if fits:
                return self.apply_spine(self.eval(arm.body, env), matching.spine)
        return None

    def _merge_arms(self, matching: Matching) -> Value | None:
        """`u {A} {A}` is `A`, so that types do not grow with the number of lifts."""
        arms = matching.term.arms
        if not is_global(self.resolve(self.eval(matching.term.type, matching.env)), TYPE):
            return None
        if len(arms) != 2 or any(arm_variables(arm) for arm in arms):
            return None
        first, second = [self.eval(arm.body, matching.env) for arm in arms]
        return first if self.same(first, second) else None

    def _fit_all(self, patterns: list[Pattern], values: list[Value], env: dict[Var, Value]) -> bool | None:
        outcomes = [self._fit(pattern, value, env) for pattern, value in zip(patterns, values, strict=True)]
        return False if False in outcomes else None if None in outcomes else True

    def _fit(self, pattern: Pattern, value: Value, env: dict[Var, Value]) -> bool | None:
        """Whether a value fits a pattern, or None if that is not known yet."""
        match pattern:
            case core.PVar():
                env[pattern.var] = value
                return True
            case core.PNat():
                difference = Arithmetic(self).difference(value, VNat(pattern.value))
                return True if not difference else False if never_zero(difference) else None
            case core.PPair():
                pair = self.force(value)
                if isinstance(pair, VPair):
                    return self._fit_all([pattern.left, pattern.right], [pair.left, pair.right], env)
            case core.PCon():
                return self._fit_constructor(pattern, value, env)
        return None

    def _fit_constructor(self, pattern: core.PCon, value: Value, env: dict[Var, Value]) -> bool | None:
        constructor = pattern.constructor
        if constructor is UNIT_VALUE:
            return True
        value = self.force(value)
        if isinstance(value, VNat):
            if not value.constant:
                return None if value.products else constructor is ZERO
            return constructor is SUCCESSOR and self._fit(
                pattern.fields[0], VNat(value.constant - 1, value.products), env
            )
        if not (isinstance(value, Rigid) and isinstance(value.head, core.Constructor)):
            return None
        if value.head is not constructor:
            return False
        own = value.arguments[constructor.data.parameters :]
        env.update(zip(pattern.indices, own, strict=False))
        return self._fit_all(pattern.fields, own[constructor.indices :], env)


def _shape(wires: WireShape) -> Value:
    return VPair(_shape(wires[0]), _shape(wires[1])) if isinstance(wires, tuple) else NOTHING
