"""The typing rules. Terms carry the types of their binders, so checking is one walk with no search."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import DERIVED, FRESH, TYPE
from pq_kernel.verify import effect_analysis
from pq_kernel.verify.conversion.domain import (
    CHECKED,
    IN_TYPE,
    RUN,
    Atom,
    Env,
    Hypotheses,
    Neutral,
    Rejected,
    Shortcut,
    Stage,
    Value,
    show,
)
from pq_kernel.verify.conversion.equality import Comparer
from pq_kernel.verify.conversion.reduction import Restoring
from pq_kernel.verify.kinds import is_kind, may_be_kind
from pq_kernel.verify.linearity import UsageRecord
from pq_kernel.verify.rules import (
    binding_rules,
    formation_rules,
    function_rules,
    match_rules,
    phase_rules,
    value_rules,
)

_BETWEEN_SHORTCUTS = 31  # a prime, so that bindings in a regular pattern cannot miss them all


class Checker(Comparer):
    def __init__(self, affine: bool, budget: int) -> None:
        super().__init__(budget)
        self.affine = affine
        self.universe = self.name(TYPE)
        self.usage = UsageRecord(self)
        self.mentioned: dict[core.Global, Value] = {}  # with their types
        self.suspects: set[Var] = set()  # the variables that may stand for a kind
        self.makes_wires = False  # only the maker of a simple type may
        self.in_family = False  # inside a shape that gives a type, whose code never meets a real wire
        self.own_methods: tuple[core.Definition, ...] = ()  # of the instance whose dictionary is being checked
        # A match of one case cannot fail and go on, so what it teaches holds for all of an arm that starts with it.
        self.last_sole_arm: tuple[Term | None, Hypotheses] = None, self.facts
        self._bindings = 0
        self._calls: dict[Term, tuple[Env, Value]] = {}  # see `_value_of_argument`

    def may_lift(self, term: Term, env: Env) -> bool:
        return effect_analysis.may(self, "lift", term, env)

    def staged(self, stage: Stage) -> Restoring:
        facts = self.facts
        return Restoring(self, Hypotheses(stage, *facts[1:]) if stage > facts.stage else facts)

    def rule_conversion(self, found: Value, wanted: Value) -> None:
        """The conversion rule of Proto-Quipper-D, Definition 3.9. No paper names it, so the name is ours.

        Γ ⊢ M : A  and  A, B have one normal form   give   Γ ⊢ M : B
        """
        if not self.equal(found, wanted):
            raise Rejected("type", f"expected {show(wanted)}, but found {show(found)}")

    def type(self, term: Term, env: Env) -> Value:
        if isinstance(term, core.Ref) and isinstance(term.target, core.DataType):
            self.rule_conversion(self.type_of(term.target), self.universe)
            return self.name(term.target)
        with self.staged(IN_TYPE):
            self.check(term, self.universe, env)
        return self.eval(term, env)

    def introduce(self, var: Var, env: Env, wanted: Value | None = None) -> Atom:
        type = self.type(var.type, env)
        if wanted is not None:
            self.rule_conversion(type, wanted)
        atom = Atom(var.name, type)
        self.usage.open(atom)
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
                self.rule_conversion(found, wanted)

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
            return value_rules.rule_var(self, term, env)
        if type(term) is core.App:
            return function_rules.rule_app(self, term, env)
        if type(term) is core.Ref:
            return value_rules.rule_const(self, term, env)
        match term:
            case core.Pi():
                return formation_rules.rule_function_type(self, term, env)
            case core.Sigma():
                return formation_rules.rule_pair_type(self, term, env)
            case core.Lam():
                return function_rules.rule_lam(self, term, env, wanted)
            case core.Match():
                return match_rules.rule_case(self, term, env)
            case core.Lit():
                return value_rules.rule_numeral(self, term)
            case core.Pair():
                return value_rules.rule_pair(self, term, env, wanted)
            case core.Let():
                return binding_rules.rule_let(self, term, env, wanted)
            case core.LetRec():
                return binding_rules.rule_rec(self, term, env, wanted)
            case core.Suspend():
                return value_rules.rule_lift(self, term, env, wanted)
            case core.Force():
                return value_rules.rule_force(self, term, env)
            case core.Drop():
                return binding_rules.rule_drop(self, term, env, wanted)
            case core.NoDynLift():
                return self.infer(term.body, env, wanted)
            case core.Shape():
                return phase_rules.rule_shape(self, term, env, wanted)
            case core.Bang():
                return formation_rules.rule_bang_type(self, term, env)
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
            return self._value_of_argument(term, env)
        phase_rules.check_kept(self, term, type, env)
        return self.define(Atom("an argument", type), term, env)

    def _value_of_argument(self, term: Term, env: Env) -> Value:
        """As `eval`, but once for each call: in a length `a + (b + (c + …))` every sum is an argument in its turn."""
        if type(term) is not core.App:
            return self.eval(term, env)
        known = self._calls.get(term)
        if known is None or known[0] is not env:
            function = self._value_of_argument(term.function, env)
            value = self.apply(function, [(self._value_of_argument(term.argument, env), term.mode)])
            known = self._calls[term] = env, value
        return known[1]

    def refuse_hidden_kind(self, term: Term, env: Env) -> None:
        """Inside a type, what may be a kind must plainly be one."""
        is_suspect = RUN < self.facts.stage < CHECKED and may_be_kind(term, self.suspects)
        if is_suspect and not is_kind(self, self.eval(term, env)):
            raise Rejected("type", "a type may turn out to be a kind")
