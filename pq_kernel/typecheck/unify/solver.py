"""Goals: class constraints, numerals, and the names `Z` and `S`. Each waits until enough of its type is known."""

from __future__ import annotations

from collections.abc import Callable, Container
from itertools import islice

from pq_kernel.core import DataType, Mode, Ref, Term, Unknown, Var
from pq_kernel.core.builtins import NAT, UNIVERSE, tensor
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.semantic_values import Flex, Given, Meta, Rigid, Value, VPi
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.unifier import Unifier


class Goal:
    """`find` gives the term, or None while it cannot tell. A goal with a `subject` takes `Nat` for it in the end."""

    def __init__(
        self, solver: Solver, type: Value, span: Span | None, find: Callable[[], Term | None], subject: Value | None
    ) -> None:
        self.solver = solver
        self.type = type
        self.find = find
        self.facts = solver.facts
        self.in_type = solver.in_type
        self.subject = subject
        self.meta = Meta(type, span)
        self.meta.goal = self.pursue
        self._busy = False

    def pursue(self) -> None:
        if self._busy or self.meta.value is not None:
            return
        if self.subject is not None and isinstance(self.solver.resolve(self.subject), Flex):
            return
        self._busy = True
        outer, self.solver.in_type = self.solver.in_type, self.in_type
        try:
            with self.solver.under(self.facts):
                found = self.find()
        finally:
            self._busy, self.solver.in_type = False, outer
        if found is not None:
            self.solver.assign(self.meta, self.solver.eval(found), found)


class Solver(Unifier):
    def __init__(self, surroundings: Surroundings) -> None:
        super().__init__(surroundings.options.limits.max_type_steps)
        self.surroundings = surroundings
        self.goals: list[Goal] = []

    def fresh(self, type: Value | None = None, span: Span | None = None, name: str = "") -> Flex:
        """A new metavariable; a type, unless told otherwise."""
        meta = Meta(type or self.eval(UNIVERSE), span, name)
        meta.facts = self.facts
        return Flex(meta)

    def fresh_pair(self) -> Value:
        return self.eval(tensor(embed(self.fresh()), embed(self.fresh())))

    def want(
        self, type: Value, span: Span | None, find: Callable[[], Term | None], subject: Value | None = None
    ) -> Unknown:
        """Stands for the term that `find` will give."""
        goal = Goal(self, type, span, find, subject)
        self.goals.append(goal)
        self.trail.append(self.goals.pop)
        return Unknown(goal.meta)

    @property
    def open_goals(self) -> list[Goal]:
        return [goal for goal in self.goals if goal.meta.value is None]

    def assume(self, evidence: Term, constraint: Value) -> None:
        """Adds a constraint to the facts, and its superclasses with it."""
        constraint = self.force(constraint)
        self.facts = self.facts._replace(givens=(*self.facts.givens, Given(evidence, constraint)))
        if not (isinstance(constraint, Rigid) and isinstance(constraint.head, DataType)):
            return
        for implied in constraint.head.implies:
            self.assume(evidence, self.apply_spine(self.eval(implied), constraint.spine))
        for selector in constraint.head.methods[: constraint.head.superclasses]:
            arguments = [(argument, Mode.FORALL) for argument in constraint.arguments]
            arguments.append((self.eval(evidence), Mode.INSTANCE))
            type = self.eval(selector.type)
            for argument, _ in arguments:
                assert isinstance(type, VPi)
                type = self.codomain(type, argument)
            self.assume(embed(Rigid(selector, tuple(arguments))), type)

    def assume_variable(self, var: Var, mode: Mode) -> None:
        if mode is Mode.INSTANCE or mode is Mode.EVIDENCE:
            self.assume(embed(Rigid(var)), self.eval(var.type))

    def admits_numerals(self, type: Value) -> bool:
        type = self.force(type)
        if isinstance(type, Flex):
            self.mark(type.meta, "numeric", True)
            return True
        if not isinstance(type, Rigid):
            return False
        if isinstance(type.head, DataType) and type.head.is_unary:
            return True
        return any(isinstance(number, Rigid) and number.head is type.head for number in self._number_types())

    def _number_types(self) -> list[Value]:
        """The types for which `Num` is given, or has an instance."""
        num = self.surroundings.prelude.get("Num")
        if not isinstance(num, DataType):  # the prelude has not got that far
            return []
        constraints = [given for _, given in self.facts.givens]
        for instance in self.surroundings.scope.declarations.instances.get(num, ()):
            head = self.eval(instance.type)
            while isinstance(head, VPi):
                head = self.open(head)[1]
            constraints.append(head)
        return [self.force(c.arguments[0]) for c in constraints if isinstance(c, Rigid) and c.head is num]

    def wake(self) -> None:
        """Retries the postponed equations until none makes progress."""
        while self.postponed:
            waiting, self.postponed = self.postponed, []
            before, in_type = len(self.trail), self.in_type
            try:
                for equation in waiting:
                    self.in_type = equation.in_type
                    self.refuel(self.place)
                    with self.under(equation.facts):
                        if not self.unify(equation.left, equation.right, equation.blame):
                            raise equation.blame()
                    if self.guessing and len(self.trail) > before:
                        self.guessing = False
            finally:
                self.in_type = in_type
            if len(self.trail) == before:
                return

    def settle(self) -> None:
        """Solves all that can be solved, guessing and defaulting only when nothing else is left."""
        while self._pursue_goals() or self._guess() or self._default_to_nat(self.open_goals):
            pass
        if self.postponed:
            equation = self.postponed[0]
            with self.under(equation.facts):
                raise type_errors.Undecided(equation.blame()).error()

    def settle_dictionaries(self, start: int) -> None:
        """Finds the dictionaries inside a type before it is closed. Their numerals cannot wait to be told more."""
        for guess in False, True:
            for goal in islice(self.goals, start, None):  # grows as instances ask for more
                goal.pursue()
            waiting = [goal for goal in self.goals[start:] if goal.meta.value is None]
            if guess or not any([goal.subject is None and free_variables(quote(goal.type)) for goal in waiting]):
                return
            self._default_to_nat(waiting)

    def settle_numerals(self, metas: Container[Meta]) -> None:
        """Finds these dictionaries and numerals now, taking a numeral that is still open for a `Nat`."""
        while self._pursue_goals() or self._default_to_nat([goal for goal in self.open_goals if goal.meta in metas]):
            pass

    def _pursue_goals(self) -> bool:
        before = len(self.trail)
        self.wake()
        for goal in self.goals:  # grows as instances ask for more
            self.refuel(goal.meta.span or self.place)
            goal.pursue()
        return len(self.trail) > before

    def _guess(self) -> bool:
        before, self.guessing = len(self.trail), True
        try:
            self.wake()
        finally:
            self.guessing = False
        return len(self.trail) > before

    def _default_to_nat(self, goals: list[Goal]) -> bool:
        before = len(self.trail)
        for goal in goals:
            subject = None if goal.subject is None else self.resolve(goal.subject)
            if isinstance(subject, Flex) and not subject.spine:
                self.assign(subject.meta, Rigid(NAT), Ref(NAT))
        return len(self.trail) > before
