"""The second checker on a term that is part of the way through its reduction.

Such a term has free variables for its wires, and arms that can no longer be taken. Once `[]` is put for `xs`, the arm
for `x :: rest` assumes that 0 is `S n`, and nothing in it need make sense. So those arms are left out.
"""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.verify.conversion.domain import CHECKED, Atom, BinderType, Env, Neutral, Value
from pq_kernel.verify.conversion.reduction import BUDGET
from pq_kernel.verify.rules.declaration_rules import are_apart
from pq_kernel.verify.rules.match_rules import Row
from pq_kernel.verify.rules.term_rules import Checker


def wires_used(term: Term, type: Term, wires: set[Var], affine: bool = False) -> set[Var]:
    """Raises `Rejected` unless the term has the type, and uses each of the wires at most once."""
    checker = _StepChecker(affine, BUDGET)
    atoms = {Atom(wire.name, checker.eval(wire.type, {})): wire for wire in wires}
    env = {wire: Neutral(atom) for atom, wire in atoms.items()}
    checker.check(term, checker.type(type, env), env)
    return {atoms[atom] for atom in checker.usage.used if atom in atoms}


class _StepChecker(Checker):
    def infer(self, term: Term, env: Env, wanted: Value | None = None) -> Value:
        if isinstance(term, core.Match) and len(term.arms) > 1 and self.facts.stage is not CHECKED:
            with self.staged(CHECKED):
                types = [super(_StepChecker, self).infer(scrutinee, env) for scrutinee in term.scrutinees]
            arms = [arm for arm in term.arms if self._can_fit(arm, term.scrutinees, types, env)]
            term = core.Match(term.scrutinees, arms, term.type, term.span)
        return super().infer(term, env, wanted)

    def _same_call(self, left: Value, right: Value) -> bool:
        """Substitution copies a function, and the copies are equal even if running them would toss different coins."""
        if self.facts.in_code and isinstance(left, Neutral) and isinstance(right, Neutral) and left.head is right.head:
            return self._same_spine(left.spine, right.spine)
        return super()._same_call(left, right)

    def _can_fit(self, arm: core.Arm, scrutinees: list[Term], types: list[Value], env: Env) -> bool:
        with self.under(self.facts):
            row = _DoubtingRow(self, env, False)
            try:
                for pattern, scrutinee, type in zip(arm.patterns, scrutinees, types, strict=True):
                    value = self.eval(scrutinee, env)
                    if not self.may_lift(scrutinee, env) and self._fit([pattern], [value], []) is False:
                        return False
                    row.bind(pattern, type)
            except _Impossible:
                return False
        return True


class _Impossible(Exception):
    pass


class _DoubtingRow(Row):
    def _learn_indices(self, type: Value, matched: list[Value], count: int) -> None:
        result = type
        while isinstance(result, BinderType):
            result = result.open()
        if isinstance(result, Neutral) and are_apart(self.checker, matched[count:], result.arguments[count:]):
            raise _Impossible
        super()._learn_indices(type, matched, count)
