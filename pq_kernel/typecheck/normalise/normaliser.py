"""Normalisation by evaluation. A type sees only shapes: a gate gives `()` for each wire and builds nothing."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from pq_kernel import core
from pq_kernel.core import Definition, GateDefinition, Mode, Primitive, Term, Var
from pq_kernel.core.builtins import SUCCESSOR, ZERO
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise import match_reduction, primitive_reduction
from pq_kernel.typecheck.normalise.polynomials import Arithmetic, add
from pq_kernel.typecheck.normalise.semantic_values import (
    EMPTY,
    NOTHING,
    Env,
    Facts,
    Flex,
    Matching,
    Meta,
    Rigid,
    Spine,
    Thunk,
    Value,
    VBang,
    VLam,
    VNat,
    VPair,
    VPi,
    VReal,
    VSigma,
    VSuspend,
)
from pq_kernel.typecheck.normalise.substitution import embed, solution

_GLANCE = 2_000
_LONG_PATH = 8


class Normaliser(ABC):
    """Evaluates under the facts in force, and on a budget, since a type may never finish."""

    def __init__(self, budget: int) -> None:
        self.budget = self.fuel = budget
        self.place: Span | None = None
        self.epoch = object()  # replaced whenever something is learnt or forgotten
        self._facts = Facts()
        self.in_code = False
        self.kept_in_arm = 0  # how many solutions were refused because only an arm makes sense of them
        self.refines_fully = False  # whether a match teaches all that it can about sizes; see `strategies.check`

    @abstractmethod
    def same(self, left: Value, right: Value) -> bool:
        """Whether two values are equal as they stand, with nothing solved."""

    @abstractmethod
    def restrict(self, meta: Meta, stamp: int) -> None:
        """Keeps a metavariable from mentioning any variable younger than `stamp`."""

    @abstractmethod
    def compress(self, path: list[Meta], end: Value) -> None:
        """Points each metavariable straight at the end of its path, as in union-find."""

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

    @contextmanager
    def comparing_code(self) -> Iterator[None]:
        """Inside a function gates are kept, and wires differ, since `runCirc` can tell `X` from `id`."""
        outer, self.in_code, self.epoch = self.in_code, True, object()
        try:
            yield
        finally:
            self.in_code, self.epoch = outer, object()

    def refine(self, var: Var, value: Value) -> None:
        self.facts = self.facts._replace(refined={**self.facts.refined, var: value})

    def refuel(self, place: Span | None) -> None:
        self.fuel = self.budget
        self.place = place

    def spend(self, steps: int = 1) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            raise type_errors.TypeNeverFinishes(self.place, self.budget).error()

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
            case core.Suspend():
                return VSuspend(env, term.body)
            case core.Force():
                return self.apply(self.eval(term.body, env), NOTHING, None)
            case core.Let():
                return self.eval(term.body, {**env, term.var: self.eval(term.value, env)})
            case core.LetRec():
                knots = {var: Thunk(env, core.LetRec(term.bindings, value)) for var, value in term.bindings}
                return self.eval(term.body, {**env, **knots})
            case core.Shape() | core.NoDynLift() | core.Drop():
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
            case VSuspend():
                self.spend()
                return self.eval(function.body, function.env)
            case Matching():
                return Matching(function.scrutinees, function.env, function.term, (*function.spine, (argument, mode)))
            case Thunk():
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
        passed: list[Meta] = []
        while isinstance(value, Flex):
            meta = value.meta
            if meta.value is None and meta.goal is not None:
                meta.goal()
            if meta.value is None:
                break
            if value.spine:
                value, passed = self.apply_spine(meta.value, value.spine), []
            else:
                value = meta.value
                passed.append(meta)
        if len(passed) > _LONG_PATH:
            self.compress(passed, value)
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
                chosen = match_reduction.choose(self, value)
                return value if chosen is None else self.force(chosen)
            case Thunk():
                return self.force(self.eval(value.term, value.env))
        return value

    def known(self, var: Var) -> Value | None:
        """What a variable stands for here, by matching or by `let`."""
        if var in self._facts.refined:
            return self._facts.refined[var]
        definition = var.definition
        if isinstance(definition, Thunk) and definition.permitted and not definition.permitted():
            return None
        return definition

    def unfold(self, value: Value) -> Value:
        """The body of a definition, as far as its own matches go. Any other value is returned as it is."""
        if not (isinstance(value, Rigid) and isinstance(value.head, Definition) and value.head.body is not None):
            return value
        self.spend()
        body = self.apply_spine(self.eval(value.head.body), value.spine)
        while isinstance(body, Matching) and (chosen := match_reduction.choose(self, body)):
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
            return primitive_reduction.reduce(self, head.operation, value)
        if isinstance(head, GateDefinition) and not self.in_code:
            return primitive_reduction.gate_shape(head, value)
        return value

    def _reduce_definition(self, value: Rigid) -> Value:
        while True:  # a loop, so that a tail call takes no stack
            body = self.unfold(value)
            if body is value or isinstance(body, Matching):
                return self.normal(value)
            if not (isinstance(body, Rigid) and isinstance(body.head, Definition)):
                return self.force(body)
            value = body
