"""Lambdas, and definitions by clauses: a lambda for each argument, and then one match."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel.core import Lam, Local, Mode, Term, Var
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VBang, VPi, is_boxed
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.telescopes import quantify
from pq_kernel.typecheck.normalise.term_traversal import unsolved_metas
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import coercions, matches, pattern_rules, suspension

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed


def rule_lam(el: Elaborator, clauses: list[surface.Clause], expected: Value | None, span: Span) -> Typed:
    """Rule (lam) of Proto-Quipper-D, Definition C.3.

        Γ, x : A ⊢ M : B   gives   Γ ⊢ λx. M : (x : A) -> B

    Unless A is a parameter type, x is used once. Inside a type this is (lam'). Proto-Quipper-M calls it (abs).
    """
    with el.scope():
        return _Function(el, clauses, span).rest([], expected)


def rule_implicit_lam(el: Elaborator, goal: VPi, body: Callable[[Value], Term]) -> Term:
    """The implicit lam rule, which is ours.

        Γ, a : K ⊢ M : B   gives   Γ ⊢ M : forall (a : K) -> B, and likewise for `{n : Nat} ->` and `C =>`

    The lambda for an argument that the user does not write.
    """
    binder = goal.term.var
    var = Var(binder.name, embed(goal.domain), binder.span, goal.mode.erased)
    with el.scope():
        if el.signature_names is None or var.name in el.signature_names:
            el.bind(var)
        el.solver.assume_variable(var, goal.mode)
        result = el.solver.codomain(goal, Rigid(var))
        function = Lam(var, body(result), goal.mode)
        if not var.erased:
            el.results[function] = result
        return function


class _Function:
    def __init__(self, el: Elaborator, clauses: list[surface.Clause], span: Span) -> None:
        self.el = el
        self.clauses = clauses
        self.span = span
        self.patterns = clauses[0].patterns

    def rest(self, bound: list[Var], expected: Value | None) -> Typed:
        """The function from the next argument on."""
        el, solver = self.el, self.el.solver
        if len(bound) == len(self.patterns):
            return self._body(bound, expected)
        pattern = self.patterns[len(bound)]
        goal = el.goal(expected)
        if expected is None or isinstance(goal, Flex) or (goal and is_boxed(goal) and not bound):
            term, type = self._infer(bound, pattern)
            if expected is None:
                return term, type
            return coercions.rule_conversion(el, term, type, expected, self.span), expected
        if isinstance(goal, VBang):
            return suspension.suspend(el, lambda inner: self.rest(bound, inner)[0], goal, self.span), expected
        if not isinstance(goal, VPi):
            raise type_errors.TooManyPatterns(pattern.span, Printer(solver).show(expected)).error()
        if goal.mode is not Mode.EXPLICIT and not self._names_implicit(goal, len(bound)):
            return rule_implicit_lam(el, goal, lambda inner: self.rest(bound, inner)[0]), expected
        var = self._argument(pattern, pattern_rules.agree(el, pattern, goal.domain), goal.term.var.name)
        result = solver.codomain(goal, Rigid(var))
        function = Lam(var, self.rest([*bound, var], result)[0], goal.mode)
        if isinstance(result, Flex | VPi):
            el.results[function] = result
        return function, expected

    def _names_implicit(self, goal: VPi, position: int) -> bool:
        """Whether the definition gives a `{n : Nat}` argument a pattern. In a .dpq file it always does."""
        el = self.el
        if goal.mode is not Mode.IMPLICIT or goal.term.var in el.unnamed:
            return False
        name = pattern_rules.as_name(self.patterns[position])
        if not el.strict or (name is not None and name.name == goal.term.var.name):
            return True
        explicit = 0
        type: Value = goal
        while isinstance(type, VPi | VBang):
            if isinstance(type, VPi) and type.mode is Mode.EXPLICIT:
                explicit += 1
            type = el.solver.force(type.type if isinstance(type, VBang) else el.solver.open(type)[1])
        return len(self.patterns) - position > explicit

    def _argument(self, pattern: surface.Pattern, type: Value, binder: str) -> Var:
        name = pattern_rules.as_name(pattern)
        if name is not None and len(self.clauses) == 1:
            return pattern_rules.variable(self.el, name, type)
        return Var(f"%{binder.strip('%_')}", embed(type), pattern.span)

    def _infer(self, bound: list[Var], pattern: surface.Pattern) -> Typed:
        solver = self.el.solver
        var = self._argument(pattern, pattern_rules.annotation(self.el, pattern) or solver.fresh(), "")
        body, result = self.rest([*bound, var], None)
        codomain = quote(result)
        for meta in unsolved_metas(codomain):
            solver.restrict(meta, var.stamp - 1)
        function = Lam(var, body)
        self.el.results[function] = result
        return function, solver.eval(quantify([(var, Mode.EXPLICIT)], codomain))

    def _body(self, bound: list[Var], expected: Value | None) -> Typed:
        el = self.el
        if el.strict:
            pattern_rules.distinct([var for var in bound if not var.name.startswith("%")])
        matched = [position for position, var in enumerate(bound) if var.name.startswith("%")]
        if not matched:
            return el.elaborate(self.clauses[0].body, expected)
        scrutinees: list[Typed] = []
        for position in matched:
            var = bound[position]
            typed: Typed = Local(var, var.span), el.solver.eval(var.type)
            taken_apart = any(pattern_rules.as_name(clause.patterns[position]) is None for clause in self.clauses)
            scrutinees.append(coercions.expose(el, *typed, self.span) if taken_apart else typed)
        cases = [matches.surface_arm(el, [clause.patterns[i] for i in matched], clause.body) for clause in self.clauses]
        place = self.patterns[matched[0]].span.to(self.patterns[matched[-1]].span)
        return matches.rule_case(el, scrutinees, cases, expected, place)
