"""The typing rules. Terms carry the types of their binders, so checking is one walk with no search."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import DERIVED, FRESH, NAT, REAL, TYPE
from pq_kernel.verify import effect_analysis
from pq_kernel.verify.conversion.domain import (
    CHECKED,
    IN_TYPE,
    RUN,
    SHAPE,
    Atom,
    BinderType,
    Env,
    Hypotheses,
    Neutral,
    Rejected,
    Reusable,
    Shortcut,
    Stage,
    Value,
    as_atom,
    show,
)
from pq_kernel.verify.conversion.equality import Comparer
from pq_kernel.verify.conversion.reduction import Restoring
from pq_kernel.verify.kinds import is_kind, may_be_kind
from pq_kernel.verify.linearity import UsageRecord
from pq_kernel.verify.rules import constraint_rules, function_rules, phase_rules
from pq_kernel.verify.rules.match_rules import check_match

_BETWEEN_SHORTCUTS = 31  # a prime, so that bindings in a regular pattern cannot miss them all


class Checker(Comparer):
    def __init__(self, affine: bool, budget: int) -> None:
        super().__init__(budget)
        self.affine = affine
        self.universe = self.name(TYPE)
        self.ledger = UsageRecord(self)
        self.mentioned: dict[core.Global, Value] = {}  # with their types
        self.suspects: set[Var] = set()  # the variables that may stand for a kind
        self.makes_wires = False  # only the maker of a simple type may
        self._bindings = 0

    def may_lift(self, term: Term, env: Env) -> bool:
        return effect_analysis.may(self, "lift", term, env)

    def staged(self, stage: Stage) -> Restoring:
        facts = self.facts
        return Restoring(self, Hypotheses(stage, *facts[1:]) if stage > facts.stage else facts)

    def expect(self, found: Value, wanted: Value) -> None:
        if not self.equal(found, wanted):
            raise Rejected("type", f"expected {show(wanted)}, but found {show(found)}")

    def type(self, term: Term, env: Env) -> Value:
        if isinstance(term, core.Ref) and isinstance(term.target, core.DataType):
            self.expect(self.type_of(term.target), self.universe)
            return self.name(term.target)
        with self.staged(IN_TYPE):
            self.check(term, self.universe, env)
        return self.eval(term, env)

    def introduce(self, var: Var, env: Env, wanted: Value | None = None) -> Atom:
        type = self.type(var.type, env)
        if wanted is not None:
            self.expect(type, wanted)
        atom = Atom(var.name, type)
        self.ledger.open(atom)
        return atom

    def extend(self, env: Env, var: Var, value: Value) -> Env:
        self._bindings += 1
        return var, value, env if self._bindings % _BETWEEN_SHORTCUTS else Shortcut(env)

    def define(self, atom: Atom, term: Term, env: Env) -> Value:
        atom.source, atom.is_alias = (term, env), isinstance(term, (core.Local, core.Pair))
        if self.facts.stage >= IN_TYPE:
            atom.definition = self.eval(term, env)
        return Neutral(atom)

    def check(self, term: Term, wanted: Value, env: Env) -> None:
        if self.facts.stage is not CHECKED:
            found = self.infer(term, env, wanted)
            if found is not wanted:
                self.expect(found, wanted)

    def meet(self, term: Term, env: Env, wanted: Value | None) -> Value:
        if wanted is None:
            return self.infer(term, env)
        self.check(term, wanted, env)
        return wanted

    def infer(self, term: Term, env: Env, wanted: Value | None = None) -> Value:
        """The type of a term. A rule that has met `wanted` gives that very object."""
        if self.facts.stage is not CHECKED:
            self.fuel = self.budget
        if type(term) is core.Local:
            return self._local(term, env)
        if type(term) is core.App:
            return function_rules.application(self, term, env)
        if type(term) is core.Ref:
            if type(term.target) is core.Definition:
                self.refuse_hidden_kind(term, env)
            return self.type_of(term.target)
        match term:
            case core.Pi() | core.Sigma():
                return self._binder(term, env)
            case core.Lam():
                return function_rules.function(self, term, env, wanted)
            case core.Match():
                result = self.type(term.type, env)
                if self.facts.stage is not CHECKED:
                    check_match(self, term, result, env)
                    self.refuse_hidden_kind(term, env)
                return result
            case core.Lit():
                if isinstance(term.value, int) and term.value < 0:
                    raise Rejected("type", "a natural number is negative")
                return self.name(NAT if isinstance(term.value, int) else REAL)
            case core.Pair():
                return self._pair(term, env, wanted)
            case core.Let():
                return self._let(term, env, wanted)
            case core.LetRec():
                return self._recursive(term, env, wanted)
            case core.Suspend():
                goal = None if wanted is None else self.reduce(wanted)
                with self.ledger.suspended():
                    inner = self.meet(term.body, env, goal.type if isinstance(goal, Reusable) else None)
                return wanted if wanted and isinstance(goal, Reusable) else Reusable(inner)
            case core.Force():
                forced = self.reduce(self.infer(term.body, env))
                if not isinstance(forced, Reusable):
                    raise Rejected("type", f"a {show(forced)} is forced")
                self.refuse_hidden_kind(term, env)
                return forced.type
            case core.Drop():
                if not self.affine and self.facts.stage is RUN and not self.ledger.in_shape:
                    raise Rejected("linearity", f"`{term.var.name}` is dropped, though `affine` is off")
                self._local(core.Local(term.var), env)
                return self.infer(term.body, env, wanted)
            case core.NoDynLift():
                return self.infer(term.body, env, wanted)
            case core.Shape():
                return phase_rules.shape(self, term, env, wanted)
            case core.Bang():
                with self.staged(SHAPE):
                    self.check(term.type, self.universe, env)
                return self.universe
        raise Rejected("scope", "a metavariable is left")

    def type_of(self, target: core.Global) -> Value:
        if (target is DERIVED and self.facts.stage < IN_TYPE) or (target is FRESH and not self.makes_wires):
            raise Rejected("erasure", f"`{target.name}` makes a value out of nothing")
        type = self.mentioned.get(target)
        if type is None:
            type = self.mentioned[target] = self.eval(target.type, {})
        return type

    def argument(self, term: Term, type: Value, env: Env) -> Value:
        """Checks a term that the rest of a type may depend on, and gives what that type sees of it."""
        self.check(term, type, env)
        if isinstance(term, (core.Local, core.Lit)) or self.facts.stage >= IN_TYPE:
            return self.eval(term, env)
        phase_rules.check_kept(self, term, type, env)
        return self.define(Atom("an argument", type), term, env)

    def refuse_hidden_kind(self, term: Term, env: Env) -> None:
        """Inside a type, what may be a kind must plainly be one."""
        is_suspect = RUN < self.facts.stage < CHECKED and may_be_kind(term, self.suspects)
        if is_suspect and not is_kind(self, self.eval(term, env)):
            raise Rejected("type", "a type may turn out to be a kind")

    def _local(self, term: core.Local, env: Env) -> Value:
        atom = as_atom(self.eval(term, env))
        assert atom is not None and atom.type is not None
        self.ledger.use(atom)
        if atom.may_be_kind:
            self.suspects.add(term.var)
            self.refuse_hidden_kind(term, env)
        return atom.type

    def _let(self, term: core.Let, env: Env, wanted: Value | None) -> Value:
        atom = self.introduce(term.var, env)
        assert atom.type is not None
        atom.erased = term.var.erased  # then the compiler leaves its value out
        with self.staged(IN_TYPE if atom.erased else RUN):
            self.check(term.value, atom.type, env)
            phase_rules.check_kept(self, term.value, atom.type, env)
            value = self.define(atom, term.value, env)
        atom.may_be_kind = may_be_kind(term.value, self.suspects)
        type = self.meet(term.body, self.extend(env, term.var, value), wanted)
        self.ledger.close([atom])
        return type

    def _pair(self, term: core.Pair, env: Env, wanted: Value | None) -> Value:
        type = self.type(term.type, env) if term.type else wanted
        goal = None if type is None else self.reduce(type)
        if type and isinstance(goal, BinderType) and goal.mode is None:
            first = self.argument(term.left, goal.domain, env)
            self.argument(term.right, goal.codomain(first), env)
            if term.type and may_be_kind(term.left, self.suspects):
                raise Rejected("type", "a kind is used as a value")
            return type
        left, right = self.infer(term.left, env), self.infer(term.right, env)
        phase_rules.check_kept(self, term.left, left, env)
        phase_rules.check_kept(self, term.right, right, env)
        return BinderType(None, left, lambda _: right)

    def _recursive(self, term: core.LetRec, env: Env, wanted: Value | None) -> Value:
        types = []
        is_suspect = any([may_be_kind(value, self.suspects) for _, value in term.bindings])
        for var, _ in term.bindings:
            atom = self.introduce(var, env)
            atom.may_be_kind = is_suspect
            types.append(atom.type)
            env = var, Neutral(atom), env
        for (_, value), type in zip(term.bindings, types, strict=True):
            if not (type and isinstance(value, core.Suspend)):
                raise Rejected("type", "a recursive binding is not suspended")
            self.check(value, type, env)
        return self.meet(term.body, env, wanted)

    def _binder(self, term: core.Pi | core.Sigma, env: Env) -> Value:
        # Of these types only a plain pair is worked out at run time, since only it can be made of wires.
        with self.staged(SHAPE if isinstance(term, core.Pi) or term.dependent else RUN):
            self.check(term.var.type, self.universe, env)
            is_constraint = isinstance(term, core.Pi) and term.mode in function_rules.CONSTRAINTS
            if is_constraint or term.dependent:
                domain = self.eval(term.var.type, env)
                if is_constraint:
                    constraint_rules.assume(self, domain)
                if term.dependent:
                    env = term.var, Neutral(Atom(term.var.name, domain)), env
            self.check(term.body, self.universe, env)
        return self.universe
