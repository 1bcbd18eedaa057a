"""The rules for names, numerals, pairs, `lift` and `force`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core.builtins import NAT, REAL
from pq_kernel.verify.conversion.domain import BinderType, Env, Rejected, Reusable, Value, as_atom, show
from pq_kernel.verify.kinds import may_be_kind
from pq_kernel.verify.rules import phase_rules

if TYPE_CHECKING:
    from pq_kernel.verify.rules.term_rules import Checker


def rule_var(checker: Checker, term: core.Local, env: Env) -> Value:
    """Rule (var) of Proto-Quipper-D, Definition C.3.

    x : A ⊢ x : A
    """
    atom = as_atom(checker.eval(term, env))
    assert atom is not None and atom.type is not None
    checker.usage.use(atom)
    if atom.may_be_kind:
        checker.suspects.add(term.var)
        checker.refuse_hidden_kind(term, env)
    return atom.type


def rule_const(checker: Checker, term: core.Ref, env: Env) -> Value:
    """Rule (const) of Proto-Quipper-M, Table 5.2.

        Φ ⊢ c : A, where A is the declared type of c

    Gates, constructors, `box` and `dynlift` are all constants here, with types from the prelude.
    """
    if type(term.target) is core.Definition:
        checker.refuse_hidden_kind(term, env)
        phase_rules.check_saturated(checker, term.target, 0)
    return checker.type_of(term.target)


def rule_numeral(checker: Checker, term: core.Lit) -> Value:
    """The numeral rule, which is ours.

    Φ ⊢ 3 : Nat  and  Φ ⊢ 0.5 : Real
    """
    if isinstance(term.value, int) and term.value < 0:
        raise Rejected("type", "a natural number is negative")
    return checker.name(NAT if isinstance(term.value, int) else REAL)


def rule_pair(checker: Checker, term: core.Pair, env: Env, wanted: Value | None) -> Value:
    """Rule (pair) of Proto-Quipper-D, Definition C.3.

    Γ1 ⊢ M : A  and  Γ2 ⊢ N : B[Sh(M)]   give   Γ1 + Γ2 ⊢ (M, N) : (x : A) * B[x]
    """
    type = checker.type(term.type, env) if term.type else wanted
    goal = None if type is None else checker.reduce(type)
    if type and isinstance(goal, BinderType) and goal.mode is None:
        first = checker.argument(term.left, goal.domain, env)
        checker.argument(term.right, goal.codomain(first), env)
        if term.type and may_be_kind(term.left, checker.suspects):
            raise Rejected("type", "a kind is used as a value")
        return type
    left, right = checker.infer(term.left, env), checker.infer(term.right, env)
    phase_rules.check_kept(checker, term.left, left, env)
    phase_rules.check_kept(checker, term.right, right, env)
    return BinderType(None, left, lambda _: right)


def rule_lift(checker: Checker, term: core.Suspend, env: Env, wanted: Value | None) -> Value:
    """Rule (lift) of Proto-Quipper-D, Definition C.3.

        Φ ⊢ M : A   gives   Φ ⊢ lift M : !A

    Φ holds only parameters.
    """
    goal = None if wanted is None else checker.reduce(wanted)
    with checker.usage.suspended():
        inner = checker.meet(term.body, env, goal.type if isinstance(goal, Reusable) else None)
    return wanted if wanted and isinstance(goal, Reusable) else Reusable(inner)


def rule_force(checker: Checker, term: core.Force, env: Env) -> Value:
    """Rule (force) of Proto-Quipper-D, Definition C.3.

        Γ ⊢ M : !A   gives   Γ ⊢ force M : A

    Inside a type this is (force').
    """
    forced = checker.reduce(checker.infer(term.body, env))
    if not isinstance(forced, Reusable):
        raise Rejected("type", f"a {show(forced)} is forced")
    checker.refuse_hidden_kind(term, env)
    return forced.type
