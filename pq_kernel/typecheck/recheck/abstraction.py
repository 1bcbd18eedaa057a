"""The rules for functions and their applications."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.typecheck import core
from pq_kernel.typecheck.core import Mode
from pq_kernel.typecheck.recheck import crossing, derivation
from pq_kernel.typecheck.recheck.activity import split_call
from pq_kernel.typecheck.recheck.kinds import may_be_kind
from pq_kernel.typecheck.recheck.values import (
    CHECKED,
    ERASED,
    IN_TYPE,
    RUN,
    SHAPE,
    Atom,
    Binder,
    Env,
    Neutral,
    Rejected,
    Value,
    as_data,
    show,
)

if TYPE_CHECKING:
    from pq_kernel.typecheck.recheck.terms import Checker

CONSTRAINTS = (Mode.INSTANCE, Mode.EVIDENCE)


def function(checker: Checker, term: core.Lam, env: Env, wanted: Value | None) -> Value:
    goal = None if wanted is None else checker.reduce(wanted)
    goal = goal if isinstance(goal, Binder) and goal.mode is term.mode else None
    is_closure = checker.facts.stage is RUN and term.mode not in ERASED
    with checker.under(checker.facts):
        atom = checker.introduce(term.var, env, goal.domain if goal else None)
        atom.erased, domain, value = term.mode in ERASED, atom.type, Neutral(atom)
        assert domain is not None
        result, in_family = goal.codomain(value) if goal else None, checker.in_family
        is_family = is_closure and result is not None and crossing.gives_type(checker, result)
        if is_family:
            checker.in_family = atom.is_free = True  # it is given shapes only
        if term.mode in CONSTRAINTS:
            derivation.assume(checker, domain)
        if is_closure:
            checker.ledger.enter_function()
        result = checker.meet(term.body, (term.var, value, env), result)
        checker.ledger.close([atom])
        checker.in_family = in_family
    if is_closure:
        held = checker.ledger.leave_function()
        if held and (is_family or (not goal and crossing.gives_type(checker, result))):
            for captured in held:
                checker.ledger.require_parameter(captured, "held by a function to types")

    def codomain(argument: Value) -> Value:
        with checker.staged(CHECKED):
            return checker.infer(term.body, (term.var, Neutral(Atom(atom.name, domain, argument)), env))

    return wanted if wanted and goal else Binder(term.mode, domain, codomain)


def application(checker: Checker, term: core.App, env: Env) -> Value:
    head, applications = split_call(term)
    target, stage = head.target if isinstance(head, core.Ref) else None, checker.facts.stage
    type = checker.type_of(target) if target else checker.infer(head, env)
    is_data, passed = isinstance(target, core.DataType), []
    for application in applications:
        type, mode, argument = checker.reduce(type), application.mode, application.argument
        if not (isinstance(type, Binder) and type.mode is mode):
            raise Rejected("type", f"a {show(type)} is given an argument as {mode.value}")
        is_erased = mode in ERASED
        if mode in CONSTRAINTS and (stage is RUN or (is_erased and stage is not CHECKED)):
            derivation.require(checker, type.domain)
        if is_erased:
            with checker.staged(IN_TYPE):
                value = checker.argument(argument, type.domain, env)
        elif stage is not RUN:
            value = checker.argument(argument, type.domain, env)
        else:
            value = _passed(checker, argument, type, env)
            passed.append((argument, type.domain))
        if not is_data and (stage is RUN or not is_erased) and may_be_kind(argument, checker.suspects):
            raise Rejected("type", "a kind is used as a value")
        type = type.codomain(value)
    if stage is RUN and crossing.gives_type(checker, type):
        for argument, domain in passed:
            crossing.check_index(checker, argument, domain, env)
        crossing.check_working_out(checker, term, env)
    if isinstance(target, core.Constructor) and target.data.sort == "class" and stage is not CHECKED:
        if not as_data(type):
            raise Rejected("type", "a dictionary lacks fields")
        derivation.require(checker, type)
    if stage is not RUN and not is_data:
        checker.refuse_hidden_kind(term, env)
    return type


def _passed(checker: Checker, argument: core.Term, function: Binder, env: Env) -> Value:
    """An argument that is there at run time."""
    if isinstance(argument, core.Shape) and crossing.gives_type(checker, function):
        with checker.staged(SHAPE):  # it goes straight back into a type
            return checker.argument(argument, function.domain, env)
    value = checker.argument(argument, function.domain, env)
    if not isinstance(argument, core.Local) and crossing.gives_type(checker, function.domain):
        crossing.check_working_out(checker, argument, env)
    return value
