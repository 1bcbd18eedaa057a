"""The rules for functions and their applications."""

from __future__ import annotations

from contextlib import nullcontext
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Mode
from pq_kernel.core.builtins import TYPE
from pq_kernel.verify.conversion.domain import (
    CHECKED,
    ERASED,
    IN_TYPE,
    RUN,
    Atom,
    BinderType,
    Env,
    Neutral,
    Rejected,
    Value,
    as_data,
    show,
)
from pq_kernel.verify.kinds import may_be_kind
from pq_kernel.verify.rules import constraint_rules, phase_rules
from pq_kernel.verify.term_parts import split_call

if TYPE_CHECKING:
    from pq_kernel.verify.rules.term_rules import Checker

CONSTRAINTS = (Mode.INSTANCE, Mode.EVIDENCE)


def rule_lam(checker: Checker, term: core.Lam, env: Env, wanted: Value | None) -> Value:
    """Rule (lam) of Proto-Quipper-D, Definition C.3.

        Γ, x : A ⊢ M : B   gives   Γ ⊢ λx. M : (x : A) -> B

    Unless A is a parameter type, x is used once. Inside a type this is (lam'). Proto-Quipper-M calls it (abs).
    """
    goal = None if wanted is None else checker.reduce(wanted)
    goal = goal if isinstance(goal, BinderType) and goal.mode is term.mode else None
    is_closure = checker.facts.stage is RUN and term.mode not in ERASED
    with checker.under(checker.facts):
        atom = checker.introduce(term.var, env, goal.domain if goal else None)
        atom.erased, domain, value = term.mode in ERASED, atom.type, Neutral(atom)
        assert domain is not None
        result = goal.codomain(value) if goal else None
        is_family = is_closure and result is not None and phase_rules.gives_type(checker, result)
        if is_closure:
            checker.usage.enter_function()
        with checker.usage.suspended() if is_family else nullcontext():  # a function to types is reusable
            checker.usage.open(atom)
            if term.mode in CONSTRAINTS:
                constraint_rules.assume(checker, domain)
            result = checker.meet(term.body, (term.var, value, env), result)
            if atom in checker.usage.used or not is_family:  # a function to types is never given a wire
                checker.usage.close([atom])
    if is_closure:
        held = checker.usage.leave_function()
        if held and not goal and phase_rules.gives_type(checker, result):
            for captured in held:
                checker.usage.require_parameter(captured, "held by a function to types")

    def codomain(argument: Value) -> Value:
        with checker.staged(CHECKED):
            return checker.infer(term.body, (term.var, Neutral(Atom(atom.name, domain, argument)), env))

    return wanted if wanted and goal else BinderType(term.mode, domain, codomain)


def rule_app(checker: Checker, term: core.App, env: Env) -> Value:
    """Rule (app) of Proto-Quipper-D, Definition C.3.

        Γ1 ⊢ M : (x : A) -> B[x]  and  Γ2 ⊢ N : A   give   Γ1 + Γ2 ⊢ M N : B[Sh(N)]

    Inside a type this is (app').
    """
    head, applications = split_call(term)
    target, stage = head.target if isinstance(head, core.Ref) else None, checker.facts.stage
    type = checker.type_of(target) if target else checker.infer(head, env)
    if isinstance(target, core.Definition):
        phase_rules.check_saturated(checker, target, len(applications))
    is_data, passed = isinstance(target, core.DataType), []
    for application in applications:
        type, mode, argument = checker.reduce(type), application.mode, application.argument
        if not (isinstance(type, BinderType) and type.mode is mode):
            raise Rejected("type", f"a {show(type)} is given an argument as {mode.value}")
        is_erased = mode in ERASED
        if mode in CONSTRAINTS and (stage is RUN or (is_erased and stage is not CHECKED)):
            by_size = is_erased and constraint_rules.only_drops_or_copies(target)
            constraint_rules.rule_constraint(checker, type.domain, by_size)
        if is_erased:
            with checker.staged(IN_TYPE):
                value = checker.argument(argument, type.domain, env)
        else:
            value = checker.argument(argument, type.domain, env)
            passed.append((argument, type.domain))
            if stage is RUN and target and (is_data or as_data(type.domain) is TYPE):
                phase_rules.check_working_out(checker, argument, env)
        if not is_data and (stage is RUN or not is_erased) and may_be_kind(argument, checker.suspects):
            raise Rejected("type", "a kind is used as a value")
        type = type.codomain(value)
    if stage is RUN and phase_rules.gives_type(checker, type):
        for argument, domain in passed:
            phase_rules.check_index(checker, argument, domain, env)
    if isinstance(target, core.Constructor) and target.data.sort == "class" and stage is not CHECKED:
        if not as_data(type):
            raise Rejected("type", "a dictionary lacks fields")
        constraint_rules.rule_constraint(checker, type)
    if stage is not RUN and not is_data:
        checker.refuse_hidden_kind(term, env)
    return type
