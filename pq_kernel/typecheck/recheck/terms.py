"""The typing rules. Terms carry the types of their binders, so checking is one walk with no search."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext

from pq_kernel.typecheck import core
from pq_kernel.typecheck.builtins import DERIVED, FRESH, NAT, REAL, TYPE
from pq_kernel.typecheck.core import Mode, Term, Var
from pq_kernel.typecheck.recheck import derivation, lifting
from pq_kernel.typecheck.recheck.equality import Comparer
from pq_kernel.typecheck.recheck.matches import check_match
from pq_kernel.typecheck.recheck.usage import Ledger
from pq_kernel.typecheck.recheck.values import (
    Atom,
    Binder,
    Env,
    Neutral,
    Rejected,
    Reusable,
    Stage,
    Value,
    as_atom,
    as_data,
    show,
)

UNIVERSE = Neutral(TYPE)


class Checker(Comparer):
    def __init__(self, affine: bool, budget: int) -> None:
        super().__init__(budget)
        self.affine = affine
        self.ledger = Ledger(self)
        self.mentioned: dict[core.Global, Value] = {}  # with their types
        self.makes_wires = False  # only the maker of a simple type may

    def may_lift(self, term: Term, env: Env) -> bool:
        return lifting.may_lift(self, term, env)

    def staged(self, stage: Stage) -> AbstractContextManager[None]:
        return self.under(self.facts._replace(stage=stage) if stage > self.facts.stage else self.facts)

    def expect(self, found: Value, wanted: Value) -> None:
        if not self.equal(found, wanted):
            raise Rejected("type", f"expected {show(wanted)}, but found {show(found)}")

    def type(self, term: Term, env: Env) -> Value:
        if isinstance(term, core.Ref):
            self.expect(self._global(term.target), UNIVERSE)
            return Neutral(term.target)
        with self.staged(Stage.TYPE):
            self.check(term, UNIVERSE, env)
        return self.eval(term, env)

    def introduce(self, var: Var, env: Env, wanted: Value | None = None) -> Atom:
        type = self.type(var.type, env)
        if wanted is not None:
            self.expect(type, wanted)
        atom = Atom(var.name, type)
        self.ledger.open(atom)
        return atom

    def define(self, atom: Atom, term: Term, env: Env) -> Value:
        atom.source, atom.is_alias = (term, env), isinstance(term, core.Local | core.Pair)
        if self.facts.stage >= Stage.TYPE:
            atom.definition = self.eval(term, env)
        return Neutral(atom)

    def whole(self, term: Term, wanted: Value | None, env: Env) -> None:
        """Checks the body of a definition, or all of a statement or an expression."""
        self._meet(term, env, wanted)

    def check(self, term: Term, wanted: Value, env: Env) -> None:
        if self.facts.stage is not Stage.CHECKED:
            found = self.infer(term, env, wanted)
            if found is not wanted:
                self.expect(found, wanted)

    def infer(self, term: Term, env: Env, wanted: Value | None = None) -> Value:
        """The type of a term. A rule that has met `wanted` gives that very object."""
        if self.facts.stage is not Stage.CHECKED:
            self.fuel = self.budget
        match term:
            case core.Local():
                return self._use(term.var, env)
            case core.App():
                return self._application(term, env)
            case core.Ref():
                return self._global(term.target)
            case core.Lit():
                if isinstance(term.value, int) and term.value < 0:
                    raise Rejected("type", "a natural number is negative")
                return Neutral(NAT if isinstance(term.value, int) else REAL)
            case core.Lam():
                return self._lambda(term, env, wanted)
            case core.Pair():
                return self._pair(term, env, wanted)
            case core.Let():
                atom = self.introduce(term.var, env)
                assert atom.type is not None
                self.check(term.value, atom.type, env)
                return self._scope(atom, term.body, (term.var, self.define(atom, term.value, env), env), wanted)
            case core.LetRec():
                return self._recursive(term, env, wanted)
            case core.Match():
                result = self.type(term.type, env)
                for arm in term.arms:
                    _refuse_kind(arm.body)
                if self.facts.stage is not Stage.CHECKED:
                    check_match(self, term, result, env)
                return result
            case core.Lift():
                goal = self._goal(wanted)
                with self.ledger.suspended():
                    inner = self._meet(term.body, env, goal.type if isinstance(goal, Reusable) else None)
                return wanted if wanted and isinstance(goal, Reusable) else Reusable(inner)
            case core.Force():
                type = self.reduce(self.infer(term.body, env))
                if not isinstance(type, Reusable):
                    raise Rejected("type", f"a {show(type)} is forced")
                return type.type
            case core.Drop():
                if not self.affine and self.facts.stage is Stage.RUN:
                    raise Rejected("linearity", f"`{term.var.name}` is dropped, though `affine` is off")
                self._use(term.var, env)
                return self.infer(term.body, env, wanted)
            case core.NoLift():
                return self.infer(term.body, env, wanted)
            case core.Shape():
                return self._shape(term, env, wanted)
            case core.Pi() | core.Sigma():
                return self._binder(term, env)
            case core.Bang():
                with self.staged(Stage.SHAPE):
                    self.check(term.type, UNIVERSE, env)
                return UNIVERSE
        raise Rejected("scope", "a metavariable is left")

    def _goal(self, wanted: Value | None) -> Value | None:
        return None if wanted is None else self.reduce(wanted)

    def _meet(self, term: Term, env: Env, wanted: Value | None) -> Value:
        if wanted is None:
            return self.infer(term, env)
        self.check(term, wanted, env)
        return wanted

    def _scope(self, atom: Atom, body: Term, env: Env, wanted: Value | None) -> Value:
        type = self._meet(body, env, wanted)
        self.ledger.close([atom])
        return type

    def _use(self, var: Var, env: Env) -> Value:
        atom = as_atom(self.eval(core.Local(var), env))
        assert atom is not None and atom.type is not None
        self.ledger.use(atom)
        return atom.type

    def _global(self, target: core.Global) -> Value:
        if (target is DERIVED and self.facts.stage < Stage.TYPE) or (target is FRESH and not self.makes_wires):
            raise Rejected("erasure", f"`{target.name}` makes a value out of nothing")
        if target not in self.mentioned:
            is_type = isinstance(target.type, core.Ref) and target.type.target is TYPE
            self.mentioned[target] = UNIVERSE if is_type else self.eval(target.type, {})
        return self.mentioned[target]

    def _argument(self, term: Term, type: Value, env: Env) -> Value:
        """Checks a term that the rest of a type may depend on, and gives what that type sees of it."""
        self.check(term, type, env)
        if isinstance(term, core.Local | core.Lit) or self.facts.stage >= Stage.TYPE:
            return self.eval(term, env)
        return self.define(Atom("an argument", type), term, env)

    def _application(self, term: core.App, env: Env) -> Value:
        head, applications = lifting.split_call(term)
        type, is_data = self.infer(head, env), isinstance(head, core.Ref) and isinstance(head.target, core.DataType)
        for application in applications:
            type, mode = self.reduce(type), application.mode
            if not (isinstance(type, Binder) and type.mode is mode):
                raise Rejected("type", f"a {show(type)} is given an argument as {mode.value}")
            if mode is Mode.EVIDENCE:
                self._derive(type.domain)
            if not is_data and (self.facts.stage is Stage.RUN or not mode.erased):
                _refuse_kind(application.argument)
            with self.staged(Stage.TYPE if mode.erased else Stage.RUN):
                argument = self._argument(application.argument, type.domain, env)
            type = type.codomain(argument)
        if isinstance(head, core.Ref) and isinstance(head.target, core.Constructor) and head.target.data.implies:
            if not (isinstance(type, Neutral) and as_data(type)):
                raise Rejected("type", "a dictionary lacks fields")
            for superclass in derivation.implied(self, type):
                self._derive(superclass)
        return type

    def _derive(self, constraint: Value) -> None:
        if self.facts.stage is not Stage.CHECKED and not derivation.holds(self, constraint):
            raise Rejected("evidence", f"{show(constraint)} does not hold")

    def _lambda(self, term: core.Lam, env: Env, wanted: Value | None) -> Value:
        goal = self._goal(wanted)
        goal = goal if isinstance(goal, Binder) and goal.mode is term.mode else None
        is_reusable = goal is not None and self.facts.stage is Stage.RUN and derivation.is_kind(self, goal)
        with self.under(self.facts), self.ledger.suspended() if is_reusable else nullcontext():
            atom = self.introduce(term.var, env, goal.domain if goal else None)
            atom.erased, domain, value = term.mode.erased, atom.type, Neutral(atom)
            assert domain is not None
            if term.mode in (Mode.INSTANCE, Mode.EVIDENCE):
                derivation.assume(self, domain)
            self._scope(atom, term.body, (term.var, value, env), goal.codomain(value) if goal else None)

        def codomain(argument: Value) -> Value:
            with self.staged(Stage.CHECKED):
                return self.infer(term.body, (term.var, Neutral(Atom(atom.name, domain, argument)), env))

        return wanted if wanted and goal else Binder(term.mode, domain, codomain)

    def _pair(self, term: core.Pair, env: Env, wanted: Value | None) -> Value:
        type = self.type(term.type, env) if term.type else wanted
        goal = self._goal(type)
        if type and isinstance(goal, Binder) and goal.mode is None:
            self.check(term.right, goal.codomain(self._argument(term.left, goal.domain, env)), env)
            return type
        left, right = self.infer(term.left, env), self.infer(term.right, env)
        return Binder(None, left, lambda _: right)

    def _recursive(self, term: core.LetRec, env: Env, wanted: Value | None) -> Value:
        types = []
        for var, _ in term.bindings:
            atom = self.introduce(var, env)
            types.append(atom.type)
            env = var, Neutral(atom), env
        for (_, value), type in zip(term.bindings, types, strict=True):
            if not (type and isinstance(value, core.Lift)):
                raise Rejected("type", "a recursive binding is not suspended")
            self.check(value, type, env)
        return self._meet(term.body, env, wanted)

    def _shape(self, term: core.Shape, env: Env, wanted: Value | None) -> Value:
        with self.staged(Stage.SHAPE):
            type = self._meet(term.body, env, wanted)
        if self.facts.stage is Stage.RUN:
            if not derivation.has(self, "Parameter", type):
                raise Rejected("linearity", f"a shape stands in for a {show(type)}")
            if not derivation.has(self, "inert", type):  # its code will meet real wires
                with self.ledger.suspended():
                    self.check(term.body, type, env)
        return type

    def _binder(self, term: core.Pi | core.Sigma, env: Env) -> Value:
        with self.staged(Stage.SHAPE):
            self.check(term.var.type, UNIVERSE, env)
            domain = self.eval(term.var.type, env)
            if isinstance(term, core.Pi) and term.mode in (Mode.INSTANCE, Mode.EVIDENCE):
                derivation.assume(self, domain)
            inner = (term.var, Neutral(Atom(term.var.name, domain)), env) if term.dependent else env
            self.check(term.body, UNIVERSE, inner)
        return UNIVERSE


def _refuse_kind(term: Term) -> None:
    """A kind is a parameter type, so nothing may turn into one: a `Unit -> a` can hold a qubit."""
    while isinstance(term, core.Pi | core.Shape):
        term = term.body
    if isinstance(term, core.Ref) and term.target is TYPE:
        raise Rejected("type", "a kind is used as a value")
