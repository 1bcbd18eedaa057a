"""The second checker's types, as terms again. Numbers and matches are worked out, and other names are left alone."""

from __future__ import annotations

from collections.abc import Callable

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import NAT_ADD, NAT_MUL, TYPE, UNIVERSE, call
from pq_kernel.verify.conversion.domain import (
    NOTHING,
    Atom,
    BinderType,
    Both,
    Branching,
    Closure,
    Env,
    Natural,
    Neutral,
    Real,
    Rejected,
    Reusable,
    Spine,
    Value,
    as_data,
)
from pq_kernel.verify.conversion.reduction import BUDGET, bound_by
from pq_kernel.verify.rules.term_rules import Checker
from pq_kernel.verify.verifier import VerifiedVariable

BindingOf = Callable[[Var], VerifiedVariable | None]
TOO_LARGE = core.Ref(core.Global("…"))
_MOST_PARTS = 2_000
_GLANCE = 10_000
_ARITHMETIC = ("+", "-", "*", "^", "S", "Z", "fromNat", "natAdd", "natSub", "natMul")


class ReadingChecker(Checker):
    """A checker whose types can be read back. It is its own outermost environment, of the statement variables."""

    def __init__(self, binding_of: BindingOf = lambda var: None, affine: bool = False) -> None:
        super().__init__(affine, BUDGET)
        self._binding_of = binding_of
        self.variables: dict[Atom, Var] = {}
        self.earlier: dict[Atom, None] = {}  # the statement variables that have been looked up
        self._mentioned: set[Var] = set()
        self._binder_names: dict[BinderType, str] = {}
        self._room = 0

    def get(self, var: Var, /) -> Value | None:
        binding = self._binding_of(var)
        if binding is None:
            return None
        self.variables[binding.atom], self.earlier[binding.atom] = var, None
        if binding.spent:
            self.usage.spent.add(binding.atom)
        return Neutral(binding.atom)

    def introduce(self, var: Var, env: Env, wanted: Value | None = None) -> Atom:
        atom = super().introduce(var, env, wanted)
        self.variables.setdefault(atom, var)
        return atom

    def _binder_value(self, mode: core.Mode | None, var: Var, body: Term, env: Env) -> BinderType:
        binder = super()._binder_value(mode, var, body, env)
        self._binder_names[binder] = var.name
        return binder

    def binder_name(self, binder: BinderType) -> str:
        name = self._binder_names.get(binder, "_")
        return name if name != "_" else "a" if as_data(binder.domain) is TYPE else "x" if binder.mode else "u"

    def read_back(self, value: Value) -> Term:
        self._room = _MOST_PARTS
        return self.read_part(value)

    def read_part(self, value: Value) -> Term:
        self._room -= 1
        if self._room < 0:
            return TOO_LARGE
        match value := self._simplified(value):
            case Neutral(head=Atom() as atom):
                self._mentioned.add(var := self.variables.setdefault(atom, Var(atom.name, UNIVERSE)))
                return self._applied(core.Local(var), value.spine)
            case Neutral(head=core.Global() as target):
                return self._applied(core.Ref(target), value.spine)
            case BinderType():
                var, argument = self.opened(value.domain, self.binder_name(value))
                body = self.read_part(value.codomain(argument))
                dependent = var in self._mentioned
                return core.Pi(var, body, value.mode, dependent) if value.mode else core.Sigma(var, body, dependent)
            case Both():
                return core.Pair(self.read_part(value.left), self.read_part(value.right))
            case Reusable():
                return core.Bang(self.read_part(value.type))
            case Natural():
                return self._natural(value)
            case Real():
                return core.Lit(value.number)
            case Closure(term=core.Lam(var=bound, mode=mode)):
                var, argument = self.opened(self.eval(bound.type, value.env), bound.name)
                return core.Lam(var, self.read_part(self.apply(value, [(argument, mode)])), mode)
            case Closure():
                return core.Suspend(self.read_part(self.apply(value, [(NOTHING, None)])))
        assert isinstance(value, Branching)
        return self._applied(self._match(value), value.spine)

    def opened(self, type: Value, name: str) -> tuple[Var, Value]:
        atom = Atom(name, type)
        var = self.variables[atom] = Var(name, self.read_part(type))
        return var, Neutral(atom)

    def _simplified(self, value: Value) -> Value:
        while isinstance(value, Neutral) and isinstance(atom := value.head, Atom) and atom not in self.variables:
            # The checker makes up such variables for what a function is given.
            known = self.eval(*atom.source) if atom.source and " " in atom.name else None
            if not (known := known or (None if atom.source else atom.definition)):
                break
            value = self.apply(known, value.spine)
        is_sum = isinstance(value, Neutral) and isinstance(value.head, core.Global) and value.head.name in _ARITHMETIC
        if not (is_sum or isinstance(value, Branching)):
            return value
        self.fuel = _GLANCE
        try:
            reduced = self.reduce(value)
        except Rejected:
            return value
        finally:
            self.fuel = self.budget
        return value if is_sum and not isinstance(reduced, Natural) else reduced

    def _applied(self, term: Term, spine: Spine) -> Term:
        for argument, mode in spine:
            term = core.Force(term) if mode is None else core.App(term, self.read_part(argument), mode)
        return term

    def _natural(self, value: Natural) -> Term:
        total: Term | None = None
        for factors, times in sorted(value.polynomial.items(), key=lambda summand: -len(summand[0])):
            parts = [core.Lit(times)] * (times != 1 or not factors) + [self.read_part(each) for each in factors]
            product = parts[0]
            for part in parts[1:]:
                product = call(core.Ref(NAT_MUL), product, part)
            total = call(core.Ref(NAT_ADD), total, product) if total else product
        return total or core.Lit(0)

    def _match(self, value: Branching) -> Term:
        arms = []
        for arm in value.term.arms:
            env = value.env
            for var in bound_by(arm.patterns):
                atom = Atom(var.name, self.eval(var.type, env))
                self.variables[atom], env = var, (var, Neutral(atom), env)
            arms.append(core.Arm(arm.patterns, self.read_part(self.eval(arm.body, env)), None))
        scrutinees = [self.read_part(scrutinee) for scrutinee in value.scrutinees]
        return core.Match(scrutinees, arms, self.read_part(self.eval(value.term.type, value.env)))
