"""The rules for `let` and `let rec`, and for dropping a variable."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.verify.conversion.domain import IN_TYPE, RUN, Env, Neutral, Rejected, Value
from pq_kernel.verify.kinds import may_be_kind
from pq_kernel.verify.rules import phase_rules, value_rules

if TYPE_CHECKING:
    from pq_kernel.verify.rules.term_rules import Checker


def rule_let(checker: Checker, term: core.Let, env: Env, wanted: Value | None) -> Value:
    """Rule (let) of Proto-Quipper-M, Table 5.2.

    Γ1 ⊢ M : A  and  Γ2, x : A ⊢ N : B   give   Γ1 + Γ2 ⊢ let x = M in N : B
    """
    atom = checker.introduce(term.var, env)
    assert atom.type is not None
    atom.erased = term.var.erased  # then the compiler leaves its value out
    with checker.staged(IN_TYPE if atom.erased else RUN):
        checker.check(term.value, atom.type, env)
        phase_rules.check_kept(checker, term.value, atom.type, env)
        value = checker.define(atom, term.value, env)
    atom.may_be_kind = may_be_kind(term.value, checker.suspects)
    type = checker.meet(term.body, checker.extend(env, term.var, value), wanted)
    checker.usage.close([atom])
    return type


def rule_rec(checker: Checker, term: core.LetRec, env: Env, wanted: Value | None) -> Value:
    """Rule (rec) of the quantum lambda calculus, Table 1.2.

    Φ, f : !A ⊢ M : A  and  Γ, f : !A ⊢ N : C   give   Γ ⊢ let rec f = M in N : C
    """
    types = []
    is_suspect = any([may_be_kind(value, checker.suspects) for _, value in term.bindings])
    for var, _ in term.bindings:
        atom = checker.introduce(var, env)
        atom.may_be_kind = is_suspect
        types.append(atom.type)
        env = var, Neutral(atom), env
    for (_, value), type in zip(term.bindings, types, strict=True):
        if not (type and isinstance(value, core.Suspend)):
            raise Rejected("type", "a recursive binding is not suspended")
        checker.check(value, type, env)
    return checker.meet(term.body, env, wanted)


def rule_drop(checker: Checker, term: core.Drop, env: Env, wanted: Value | None) -> Value:
    """The drop rule, which is ours.

    Γ ⊢ M : B   gives   Γ, x : A ⊢ drop x in M : B, under `:set affine on` only
    """
    if not checker.affine and checker.facts.stage is RUN and not checker.usage.in_shape:
        raise Rejected("linearity", f"`{term.var.name}` is dropped, though `affine` is off")
    value_rules.rule_var(checker, core.Local(term.var), env)
    return checker.infer(term.body, env, wanted)
