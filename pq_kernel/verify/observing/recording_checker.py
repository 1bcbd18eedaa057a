"""The second checker, keeping a record of each judgment that it makes."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.verify.conversion.domain import RUN, Atom, Env, Hypotheses, Rejected, Value, next_age
from pq_kernel.verify.linearity import UsageRecord
from pq_kernel.verify.observing.readback import BindingOf, ReadingChecker


class Judgment:
    """Γ ⊢ M : A, as the checker met it. An application has a premise for each of its arguments at once."""

    type: Value

    def __init__(self, term: Term, env: Env, facts: Hypotheses, wanted: Value | None = None) -> None:
        self.term = term
        self.env = env
        self.facts = facts
        self.wanted = wanted
        self.age = next_age()
        self.premises: list[Judgment] = []
        self.used: dict[Atom, None] = {}  # of the variables that are bound outside the term
        self.faults: list[tuple[Atom, str]] = []  # found by this rule itself
        self.has_fault = False  # here or above

    def rests_on(self, premise: Judgment) -> None:
        self.premises.append(premise)
        self.used.update({atom: None for atom in premise.used if atom.age < self.age})
        self.has_fault |= premise.has_fault


class RecordingChecker(ReadingChecker):
    """It records terms that run, and not the types inside them. A misuse of a linear variable is noted and passed."""

    def __init__(self, binding_of: BindingOf, affine: bool) -> None:
        super().__init__(binding_of, affine)
        self.usage = _RecordedUsage(self)
        self.faults: dict[Atom, set[str]] = {}
        self.current = Judgment(Term(), self, self.facts)

    def record(self, term: Term, type: Term) -> Judgment:
        self.check(term, self.type(type, self), self)
        return self.current.premises[-1]

    def infer(self, term: Term, env: Env, wanted: Value | None = None) -> Value:
        below = self.current
        if self.facts.stage is not RUN or isinstance(below.term, core.Shape):
            return super().infer(term, env, wanted)
        judgment = self.current = Judgment(term, env, self.facts, wanted)
        judgment.type = super().infer(term, env, wanted)
        self.current = below
        below.rests_on(judgment)
        return judgment.type

    def extend(self, env: Env, var: Var, value: Value) -> Env:
        return var, value, env  # with no shortcut, so that a judgment's variables can be listed


class _RecordedUsage(UsageRecord):
    def __init__(self, checker: RecordingChecker) -> None:
        super().__init__(checker)
        self._checker = checker

    def use(self, atom: Atom) -> None:
        if self.ev.facts.stage is RUN and not self.in_shape:
            self._checker.current.used[atom] = None
        super().use(atom)

    def require_parameter(self, atom: Atom, fault: str, by_size: bool = False) -> None:
        try:
            super().require_parameter(atom, fault, by_size)
        except Rejected:
            self._checker.faults.setdefault(atom, set()).add(fault)
            self._checker.current.faults.append((atom, fault))
            self._checker.current.has_fault = True
