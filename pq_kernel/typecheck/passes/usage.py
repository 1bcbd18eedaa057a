"""The usage pass. It finds every variable that is not used exactly once on every path; only parameters may be."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import Literal, NamedTuple

from pq_kernel import core
from pq_kernel.core import Arm, Drop, Suspend, Term, Var
from pq_kernel.source import Span
from pq_kernel.typecheck.normalise.semantic_values import Facts, Given
from pq_kernel.typecheck.normalise.term_traversal import arm_variables
from pq_kernel.typecheck.scope import Variables
from pq_kernel.typecheck.unify.solver import Solver

FAMILY = "a function to types"


class Irregular(NamedTuple):
    """A variable that is a mistake unless its type is a parameter type, given the facts."""

    how: Literal["twice", "never", "arm", "captured"]
    var: Var
    facts: Facts
    here: Span | None
    there: Span | None  # the first use, the use in another arm, or the capturing term
    drop: Callable[[], None] | None = None  # discards it instead
    suspension: Suspend | None = None
    holder: str = ""  # the function that was given the capturing term
    in_closure: tuple[Term, Facts] | None = None  # a second use, and what was known where its closure was made


class Usage:
    def __init__(
        self, solver: Solver, variables: Variables, families: Container[Term], shapes: Container[Term]
    ) -> None:
        """`families` are functions to types, which count as parameters and are given only shapes. So they may use only
        parameters, and their calls on anything else, which are the `shapes`, are not uses."""
        self.solver = solver
        self.irregular: list[Irregular] = []
        self.used: dict[Var, Span | None] = {}  # in order of use
        self._variables = variables
        self._families = families
        self._shapes = shapes
        self._givens: dict[Var, tuple[Given, ...]] = {}
        self._suspensions: list[tuple[Suspend, str, Facts]] = []
        self._closures: list[Facts] = []  # what is known where each enclosing function or `lift` is made
        self._depth: dict[Var, tuple[int, int]] = {}  # how many suspensions are round the binder, and how many closures

    def walk(self, term: Term, holder: str = "") -> None:
        match term:
            case core.Local():
                self._use(term)
            case core.App():
                self._application(term)
            case core.Lam():
                self._function(term)
            case core.Let():
                self.walk(term.value)
                self._scope([term.var], term)
            case core.LetRec():
                for _, value in term.bindings:
                    self.walk(value, "let rec")
                self.walk(term.body)
            case core.Match():
                self._match(term)
            case core.Pair():
                self.walk(term.left)
                self.walk(term.right)
            case core.Suspend():
                self._suspensions.append((term, holder, self.solver.facts))
                self._closures.append(self.solver.facts)
                self.walk(term.body)
                self._closures.pop()
                self._suspensions.pop()
            case core.Force() | core.NoDynLift():
                self.walk(term.body, holder)
            case Drop():  # in a finished term that has been put inside another
                self._use(core.Local(term.var))
                self.walk(term.body, holder)

    def _function(self, term: core.Lam) -> None:
        is_family = term in self._families
        self._closures.append(self.solver.facts)
        with self.solver.under(self.solver.facts):
            self.solver.assume_variable(term.var, term.mode)
            variables = [] if term.mode.erased else [term.var]
            self._enter(variables)
            if is_family:
                self._suspensions.append((Suspend(term, term.var.span), FAMILY, self.solver.facts))
            self.walk(term.body)
            if is_family:
                self._suspensions.pop()
            self._leave(variables, term)
        self._closures.pop()

    def _facts(self, var: Var, facts: Facts | None = None) -> Facts:
        """A constraint that is assumed after a variable is bound may never be shown, so it cannot free the variable."""
        facts, givens = facts or self.solver.facts, self._givens.get(var, ())
        return facts if facts.givens is givens else facts._replace(givens=givens)

    def _application(self, term: Term) -> None:
        arguments = []
        while isinstance(term, core.App):
            if not term.mode.erased and term not in self._shapes:
                arguments.append(term.argument)
            term = term.function
        self.walk(term)
        for argument in reversed(arguments):
            self.walk(argument, term.target.name if isinstance(term, core.Ref) else "")

    def _use(self, use: core.Local) -> None:
        var, span = use.var, use.span
        facts = self._facts(var)
        depth, closures = self._depth.get(var, (0, 0))
        variable = self._variables.get(var.name)
        spent = variable.used_at if variable and variable.var is var else None
        if var in self.used or spent:
            first = spent or self.used[var]
            outside = self._closures[closures] if closures < len(self._closures) else facts
            in_closure = None if outside.refined is facts.refined else (use, self._facts(var, outside))
            self.irregular.append(Irregular("twice", var, facts, span, first, in_closure=in_closure))
            return
        self.used[var] = span
        if depth < len(self._suspensions):
            suspension, holder, outside = self._suspensions[
                depth
            ]  # it may never be forced, so what it learns does not count
            facts = self._facts(var, outside)
            self.irregular.append(Irregular("captured", var, facts, span, suspension.span, None, suspension, holder))

    def _scope(self, variables: list[Var], owner: core.Lam | core.Let | Arm) -> None:
        self._enter(variables)
        self.walk(owner.body)
        self._leave(variables, owner)

    def _enter(self, variables: list[Var]) -> None:
        for var in variables:
            self._depth[var], self._givens[var] = (
                (len(self._suspensions), len(self._closures)),
                self.solver.facts.givens,
            )

    def _leave(self, variables: list[Var], owner: core.Lam | core.Let | Arm) -> None:
        for var in variables:
            if var in self.used:
                del self.used[var]
            elif not var.erased:
                self.irregular.append(Irregular("never", var, self.solver.facts, var.span, None, _dropper(owner, var)))

    def _match(self, term: core.Match) -> None:
        for scrutinee in term.scrutinees:
            self.walk(scrutinee)
        before = len(self.used)
        uses = []
        for arm in term.arms:
            with self.solver.under(arm.facts):
                self._scope(arm_variables(arm), arm)
            if len(term.arms) > 1:
                uses.append(self._take_back(before))
        anywhere = {var: span for own in reversed(uses) for var, span in own.items()}
        for arm, own in zip(term.arms, uses, strict=False):
            self.irregular += [
                Irregular("arm", var, self._facts(var, _known_throughout(arm)), arm.span, span, _dropper(arm, var))
                for var, span in anywhere.items()
                if var not in own
            ]
        self.used.update(anywhere)

    def _take_back(self, kept: int) -> dict[Var, Span | None]:
        """Forgets all uses but the first `kept`, and gives them in order."""
        taken = [self.used.popitem() for _ in range(len(self.used) - kept)]
        return dict(reversed(taken))


def _known_throughout(arm: Arm) -> Facts | None:
    """An arm that starts with a match of one case, as that of `if n < 1` does, knows what that match teaches."""
    while isinstance(arm.body, core.Match) and len(arm.body.arms) == 1 and arm.body.arms[0].facts:
        arm = arm.body.arms[0]
    return arm.facts


def _dropper(owner: core.Lam | core.Let | Arm, var: Var) -> Callable[[], None]:
    def drop() -> None:
        owner.body = Drop(var, owner.body)

    return drop
