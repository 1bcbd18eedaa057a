"""The rules for patterns and matches."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core.builtins import NAT, UNIT, UNIT_VALUE
from pq_kernel.verify.conversion.assumptions import equate, identify
from pq_kernel.verify.conversion.domain import (
    CHECKED,
    NOTHING,
    RUN,
    Atom,
    BinderType,
    Both,
    Env,
    Neutral,
    Rejected,
    Value,
    as_atom,
    literal,
    show,
)
from pq_kernel.verify.conversion.semiring import is_arithmetic
from pq_kernel.verify.kinds import may_be_kind
from pq_kernel.verify.rules.phase_rules import check_kept
from pq_kernel.verify.term_parts import split_call

if TYPE_CHECKING:
    from pq_kernel.verify.rules.term_rules import Checker


def rule_case(checker: Checker, term: core.Match, env: Env) -> Value:
    """Rule (case) of Proto-Quipper-M, Table 5.2.

        Γ1 ⊢ M : A  and, for each arm,  Γ2, the variables of p ⊢ N : C   give   Γ1 + Γ2 ⊢ case M of p -> N : C

    The paper has sums. Here it is any data type, and each arm knows what its pattern says of M.
    """
    result = checker.type(term.type, env)
    if checker.facts.stage is not CHECKED:
        _check_arms(checker, term, result, env)
        checker.refuse_hidden_kind(term, env)
    return result


def _check_arms(checker: Checker, match: core.Match, result: Value, env: Env) -> None:
    types = [checker.infer(scrutinee, env) for scrutinee in match.scrutinees]
    for scrutinee, type in zip(match.scrutinees, types, strict=True):
        check_kept(checker, scrutinee, type, env)
    is_suspect = any([may_be_kind(scrutinee, checker.suspects) for scrutinee in match.scrutinees])
    usage, paths = checker.usage, []
    before = len(usage.used)
    for arm in match.arms:
        if len(arm.patterns) != len(types):
            raise Rejected("type", "an arm has the wrong number of patterns")
        if checker.facts.stage is not RUN and _is_ruled_out(checker, match, arm, env):
            continue
        with checker.under(checker.facts):
            row = Row(checker, env, is_suspect)
            for pattern, scrutinee, type in zip(arm.patterns, match.scrutinees, types, strict=True):
                matched = row.bind(pattern, type)
                if _is_plain(scrutinee):
                    identify(checker, checker.eval(scrutinee, env), matched)
                elif (whole := _projected(match)) and not checker.may_lift(scrutinee, env):
                    checker.refine(whole, matched)
            checker.check(arm.body, result, row.env)
            usage.close(row.atoms.values())
            inner, facts = checker.last_sole_arm
            facts = facts if inner is arm.body else checker.facts
            if len(match.arms) == 1:
                checker.last_sole_arm = match, facts
            else:
                paths.append((facts, set(usage.take_back(before))))
    anywhere = set().union(*[used for _, used in paths])
    for facts, used in paths:
        with checker.under(facts):
            for atom in anywhere - used:
                usage.require_parameter(atom, "used in one arm but not in another", by_size=True)
    usage.used.update(dict.fromkeys(anywhere))


def _is_ruled_out(checker: Checker, match: core.Match, arm: core.Arm, env: Env) -> bool:
    """Putting `False` for `b` in `b {A} {B}` leaves `B` in the type, though it made sense only where `b` is `True`."""
    for pattern, scrutinee in zip(arm.patterns, match.scrutinees, strict=True):
        value = checker.eval(scrutinee, env)
        if isinstance(scrutinee, core.Local) and as_atom(value) in checker.facts.refined:
            value = checker.reduce(value)
        head = value.head if isinstance(value, Neutral) else None
        if isinstance(pattern, core.PCon) and isinstance(head, core.Constructor) and head is not pattern.constructor:
            return True
    return False


def _is_plain(term: core.Term) -> bool:
    if isinstance(term, core.Pair):
        return _is_plain(term.left) and _is_plain(term.right)
    head, applications = split_call(term)
    if isinstance(head, core.Ref) and is_arithmetic(head.target):
        return all([_is_plain(application.argument) for application in applications])
    return isinstance(term, core.Local | core.Lit)


def _projected(term: core.Match) -> core.Definition | None:
    """The definition that a match takes one part of. That is how each name of a top-level `(n, c) = e` is defined."""
    match term.scrutinees, term.arms:
        case [core.Ref(target=core.Definition() as whole)], [core.Arm(body=core.Local())]:
            return whole
    return None


class Row:
    """The patterns of one arm, and the variables that they have bound so far."""

    def __init__(self, checker: Checker, env: Env, may_be_kind: bool) -> None:
        self.checker = checker
        self.may_be_kind = may_be_kind  # whether what is matched may hold a kind
        self.env = env
        self.atoms: dict[core.Var, Atom] = {}

    def bind(self, pattern: core.Pattern, type: Value) -> Value:
        """Checks a pattern against a type, and gives the value that it describes."""
        checker = self.checker
        if isinstance(pattern, core.PVar):
            return self._variable(pattern.var, type, erased=False)
        if isinstance(pattern, core.PNat):
            checker.rule_conversion(type, checker.name(NAT))
            return literal(pattern.value)
        if isinstance(pattern, core.PCon) and pattern.constructor is UNIT_VALUE:
            checker.rule_conversion(type, checker.name(UNIT))
            return NOTHING
        type = checker.reduce(type)
        if isinstance(pattern, core.PPair) and isinstance(type, BinderType) and type.mode is None:
            return self.rule_let_pair(pattern, type)
        if isinstance(pattern, core.PCon) and isinstance(type, Neutral) and type.head is pattern.constructor.data:
            return self._constructor(pattern, type.arguments)
        raise Rejected("type", f"a pattern does not fit {show(type)}")

    def rule_let_pair(self, pattern: core.PPair, type: BinderType) -> Value:
        """Rule (let-pair) of Proto-Quipper-M, Table 5.2.

            Γ1 ⊢ M : A * B  and  Γ2, x : A, y : B ⊢ N : C   give   Γ1 + Γ2 ⊢ let (x, y) = M in N : C

        This binds x and y, and `rule_case` checks M and N. B may mention x, as in the (let) of Proto-Quipper-D.
        """
        left = self.bind(pattern.left, type.domain)
        return Both(left, self.bind(pattern.right, type.codomain(left)))

    def _variable(self, var: core.Var, type: Value, erased: bool) -> Value:
        atom = self.atoms[var] = self.checker.introduce(var, self.env, type)
        atom.erased, atom.may_be_kind = erased, self.may_be_kind
        value = Neutral(atom)
        self.env = self.checker.extend(self.env, var, value)
        return value

    def _constructor(self, pattern: core.PCon, matched: list[Value]) -> Value:
        checker, constructor = self.checker, pattern.constructor
        count = constructor.data.parameters
        if (len(pattern.indices), len(pattern.fields)) != (constructor.indices, constructor.arity):
            raise Rejected("type", f"a pattern gives `{constructor.name}` the wrong number of fields")
        type = checker.eval(constructor.type, {})
        spine = []
        for position, part in enumerate([*matched[:count], *pattern.indices, *pattern.fields]):
            assert isinstance(type, BinderType)
            if position == count + constructor.indices:
                self._learn_indices(type, matched, count)
            if isinstance(part, core.Var):
                part = self._variable(part, type.domain, erased=True)
            elif isinstance(part, core.Pattern):
                part = self.bind(part, type.domain)
            assert isinstance(part, Value)
            spine.append((part, type.mode))
            type = type.codomain(part)
        if not pattern.fields:
            self._learn_indices(type, matched, count)
        return Neutral(constructor, tuple(spine))

    def _learn_indices(self, type: Value, matched: list[Value], count: int) -> None:
        while isinstance(type, BinderType):
            type = type.open()
        assert isinstance(type, Neutral)
        for index, own in zip(matched[count:], type.arguments[count:], strict=True):
            equate(self.checker, index, own)
