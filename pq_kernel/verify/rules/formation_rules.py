"""The kinding rules, which say when a function type, a pair type or `!A` is a type."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.verify.conversion.domain import RUN, SHAPE, Atom, Env, Neutral, Value
from pq_kernel.verify.rules import constraint_rules, function_rules

if TYPE_CHECKING:
    from pq_kernel.verify.rules.term_rules import Checker


def rule_function_type(checker: Checker, term: core.Pi, env: Env) -> Value:
    """The function type rule of Proto-Quipper-D, Definition C.2. No paper names it, so the name is ours.

    Φ, x : Sh(A) ⊢ B : Type   gives   Φ ⊢ (x : A) -> B : Type
    """
    with checker.staged(SHAPE):
        return _binder(checker, term, env, is_constraint=term.mode in function_rules.CONSTRAINTS)


def rule_pair_type(checker: Checker, term: core.Sigma, env: Env) -> Value:
    # Of these types only a plain pair is worked out at run time, since only it can be made of wires.
    """The pair type rule of Proto-Quipper-D, Definition C.2. No paper names it, so the name is ours.

    Φ, x : Sh(A) ⊢ B : Type   gives   Φ ⊢ (x : A) * B : Type
    """
    with checker.staged(SHAPE if term.dependent else RUN):
        return _binder(checker, term, env, is_constraint=False)


def rule_bang_type(checker: Checker, term: core.Bang, env: Env) -> Value:
    """The bang type rule of Proto-Quipper-D, Definition C.2. No paper names it, so the name is ours.

    Φ ⊢ A : Type   gives   Φ ⊢ !A : Type
    """
    with checker.staged(SHAPE):
        checker.check(term.type, checker.universe, env)
    return checker.universe


def _binder(checker: Checker, term: core.Pi | core.Sigma, env: Env, is_constraint: bool) -> Value:
    checker.check(term.var.type, checker.universe, env)
    if is_constraint or term.dependent:
        domain = checker.eval(term.var.type, env)
        if is_constraint:
            constraint_rules.assume(checker, domain)
        if term.dependent:
            env = term.var, Neutral(Atom(term.var.name, domain)), env
    checker.check(term.body, checker.universe, env)
    return checker.universe
