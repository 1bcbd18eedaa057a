"""Which way an evaluation goes at each fork, and what that teaches it about the lifted bits."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from typing import Literal, NamedTuple

from pq_kernel.circuit.conditions import FALSE, TRUE, Condition, only_when
from pq_kernel.circuit.ops import DynLift, Op
from pq_kernel.evaluate.branching.postponed_forks import Postponing
from pq_kernel.evaluate.frames.call_piles import Waiting

# A "sampled" evaluation is like an enumerated one, but its answers are written into the circuit instead of forking it.
# A "forked" one is like a rejoined one, but it forks wherever a lift would be left under a condition.
Form = Literal["enumerated", "rejoined", "forked", "sampled"]


class Knowledge:
    """What is known of the lifted bits: the `values` of some, and `facts` about the others.

    No two facts share a bit. As one diagram, the facts that `a[i] == b[i]` for twenty `i` would have a million nodes.
    """

    __slots__ = ("facts", "values")

    def __init__(self, values: Mapping[int, bool] | None = None, facts: tuple[Condition, ...] = ()) -> None:
        self.values = dict(values or {})
        self.facts = facts

    def copy(self) -> Knowledge:
        return Knowledge(self.values, self.facts)

    def simplified(self, condition: Condition) -> bool | Condition:
        if self.values and condition.constant is None:
            if condition.top in self.values and condition.low is FALSE and condition.high is TRUE:
                return self.values[condition.top]
            condition = condition.restrict(self.values)
        if condition.constant is not None:
            return condition.constant
        if self.facts and (related := self._apart(condition)[0]) is not TRUE:
            possible = related & condition
            if possible is FALSE or possible is related:
                return possible is not FALSE
        return condition

    def _apart(self, condition: Condition) -> tuple[Condition, tuple[Condition, ...]]:
        """All that is known of the condition's bits, and the other facts."""
        bits, related, others = set(condition.variables), TRUE, []
        for fact in self.facts:
            if bits.isdisjoint(fact.variables):
                others.append(fact)
            else:
                related &= fact
        return related, tuple(others)

    def assume(self, condition: Condition, answer: bool) -> None:
        """The condition is one that `simplified` gave."""
        if condition.low is FALSE and condition.high is TRUE and not self.facts:
            self.values[condition.top] = answer
            return
        related, self.facts = self._apart(condition)
        fact = related & (condition if answer else ~condition)
        if (cube := fact.as_cube()) is None:
            self.facts += (fact,)
        else:
            self.values.update(cube)

    def level(self) -> tuple[int, tuple[Condition, ...]]:
        return len(self.values), self.facts

    def forget(self, level: tuple[int, tuple[Condition, ...]]) -> None:
        count, self.facts = level
        while len(self.values) > count:
            self.values.popitem()


class Script(NamedTuple):
    """How to get back to a fork: evaluation is deterministic, so its answers are enough.

    A question is a need for the value of a condition. They are numbered as they arise, and one that is not in `answers`
    was if-converted, or is new. A script with a `guess` has an answer for every question. The names only save a replay
    from working them out again.
    """

    answers: Mapping[int, bool] = {}
    impatient_from: int | None = None  # the question at which if-conversion turned out to be exponential
    forking_from: Mapping[Hashable, int] = {}  # for a match whose arms lift, the question at which converting failed
    lift_names: tuple[str, ...] = ()
    wire_names: Mapping[int, str] = {}
    guess: Callable[[Sequence[Op], int | Condition], bool] | None = None  # given the ops so far, and the question
    postponing: Postponing = Postponing()

    def answered(self, question: int, answer: bool) -> Script:
        return self._replace(answers={**self.answers, question: answer})


class Continuation(NamedTuple):
    """The match that asks a question, and the calls that wait for its value."""

    arm: Callable[[bool], object]
    calls: list[Waiting]


class Forked(Exception):
    """The evaluation cannot go on without an answer that its script does not have."""

    def __init__(self, condition: Condition, continuation: Continuation | None) -> None:
        self.condition = condition
        self.continuation = continuation


class PathState:
    """One evaluation's progress along its script."""

    def __init__(self, form: Form, script: Script, knowledge: Knowledge, name_counts: Mapping[str, int]) -> None:
        self.form = form
        self.answers = script.answers
        self.guess = script.guess
        self.impatient_from = script.impatient_from
        self.forking_from = script.forking_from
        self.postponing = script.postponing
        self.knowledge = knowledge
        self.name_counts = dict(name_counts)
        self.lift_names = list(script.lift_names)  # before numbering
        self.lifts = 0
        self.shared = 0  # of those, the ones that if-conversion made one with another
        self.guarded: tuple[DynLift, ...] = ()  # those that only an arm makes
        self.recent: tuple[int, ...] = ()  # the last few bits lifted
        self.ties = 0  # converted values that depend on an arm's lift and on a bit that was not recent
        self.questions = 0
        self.forks = 0
        self.replayed = 0  # the number of operations before the last answer

    def script(self, wire_names: Mapping[int, str]) -> Script:
        names, postponing = tuple(self.lift_names), self.postponing.confirmed()
        return Script(self.answers, self.impatient_from, self.forking_from, names, wire_names, None, postponing)

    def continued(self, script: Script) -> PathState:
        """A copy that is about to ask its last question again, now that the script has the answer."""
        path = copy(self)
        path.answers, path.knowledge = script.answers, self.knowledge.copy()
        path.postponing = script.postponing
        path.name_counts, path.lift_names = dict(self.name_counts), list(self.lift_names)
        return path

    def outcomes(self, before: Condition | None) -> Condition | None:
        """The outcomes of the lifts that stand for different branches: a lift that is not made counts as 0."""
        outcomes = before
        for lift in self.guarded:
            assert lift.when is not None
            outcomes = None if outcomes is None else only_when(outcomes, lift.bit, lift.when)
        return outcomes

    def numbered(self, name: str) -> str:
        """A name that no earlier lift on this path has."""
        counts, stem = self.name_counts, name or "lift"
        prefix, _, suffix = name.rpartition("_")
        if name and name not in counts:
            counts[name] = 1
            # The user's own `u_2` is free unless a second `u` has already been given it.
            if not suffix.isdecimal() or counts.get(prefix, 0) < int(suffix[:18]):
                return name
        counts[stem] = counts.get(stem, 0) + 1
        while f"{stem}_{counts[stem]}" in counts:
            counts[stem] += 1
        return f"{stem}_{counts[stem]}"
