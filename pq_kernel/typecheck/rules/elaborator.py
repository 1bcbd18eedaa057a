"""Bidirectional elaboration: `check` and `infer`, which hand each form of expression to its rule."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from pq_kernel.core import Force, Let, Local, Mode, Shape, Suspend, Term, Var
from pq_kernel.core.builtins import PARAMETER, TYPE
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.fixity import resolve
from pq_kernel.typecheck.effects import effect_inference
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.semantic_values import (
    Flex,
    Rigid,
    Value,
    VBang,
    VPi,
    constraint_on,
    is_global,
)
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.rules import (
    applications,
    bindings,
    circuit_forms,
    desugaring,
    functions,
    lift_flattening,
    literals,
    matches,
    named_arguments,
    observable_arithmetic,
    sum_types,
    suspension,
    type_formers,
)
from pq_kernel.typecheck.rules.elaboration_state import ElaborationState, HoleSite
from pq_kernel.typecheck.rules.names import Elaborated, meaning
from pq_kernel.typecheck.unify.constraints import Need, require

if TYPE_CHECKING:
    from pq_kernel.errors import PQError
    from pq_kernel.typecheck.passes.usage import Irregular
    from pq_kernel.typecheck.scope import Surroundings

Typed = tuple[Term, Value]


class Elaborator(ElaborationState):
    def __new__(cls, surroundings: Surroundings, *args: object, **named: object) -> Elaborator:
        """An analysis brings its own subclass, so that ordinary checking pays nothing for what that records."""
        watcher = surroundings.options.watcher
        return super().__new__(cls if watcher is None else watcher.elaborator)

    def refuse(self, faults: list[Irregular], explain: Callable[[Irregular], PQError]) -> None:
        """Raises the first misuse of a linear variable, unless an analysis is looking past them all."""
        raise explain(faults[0])

    def before_finishing(self) -> None:
        """An analysis stops here if it has masked a part of the term."""

    def nest(self, expr: surface.Expr) -> surface.Expr:
        """Resolves operators and sugar at the top of an expression."""
        while isinstance(expr, surface.Chain):
            fixities = self.surroundings.scope.declarations.fixities_in(expr, partial(meaning, self))
            expr = resolve(expr, fixities, self.surroundings.dialect)
        return desugaring.expand(self, expr)

    def elaborate(self, expr: surface.Expr, expected: Value | None) -> Typed:
        return self.infer(expr) if expected is None else (self.check(expr, expected), expected)

    def check(self, expr: surface.Expr, expected: Value) -> Term:
        expr = self.nest(expr)
        self.solver.refuel(expr.span)
        goal = self.whnf(expected)
        if is_global(goal, TYPE) and not self.solver.in_type:
            return self.rule_shape(self.in_type(expr, expected)[0], expr.span)
        if isinstance(goal, VBang):
            return suspension.rule_lift(self, expr, goal)
        expr = circuit_forms.gate_as_circuit(self, expr, goal) or expr
        reusable = self.suspending.get(expected)
        if reusable and (own := suspension.if_reusable(self, expr, reusable)):
            return Force(own)
        if isinstance(goal, VPi) and goal.mode is not Mode.EXPLICIT and not isinstance(expr, surface.Lambda):
            return functions.rule_implicit_lam(self, goal, lambda inner: self.check(expr, inner))
        # Against an unknown type, arms are inferred, so that they may differ.
        unknown = isinstance(goal, Flex) and isinstance(expr, surface.Let | surface.If | surface.Case)
        term, type = self.by_rule(expr, None if unknown else expected)
        if reusable and isinstance(term, Suspend) and self.solver.unify(type, reusable):
            return Force(term)  # not cancelled, so that it shows that this result had its `!`
        if type is not expected and (real := observable_arithmetic.as_observable(self, term, type, goal, expr.span)):
            return real
        return term if type is expected else lift_flattening.converted(self, term, type, expected, expr.span)

    def infer(self, expr: surface.Expr) -> Typed:
        expr = self.nest(expr)
        self.solver.refuel(expr.span)
        return self.by_rule(expr, None)

    def by_rule(self, expr: surface.Expr, expected: Value | None) -> Typed:
        """A rule may use `expected` or ignore it; it returns that very object if it has met it."""
        to_name = self.strategy.named_first and self.strategy.named_first.get(expr.span)
        if to_name and to_name[0].span not in self.argument_names:
            return named_arguments.with_names(self, expr, expected)
        plain = self.plain_argument
        self.outermost_call = plain[1] if plain and plain[0] is expr else expr.span
        if arithmetic := observable_arithmetic.rule_observable(self, expr, expected):
            return arithmetic
        match expr:
            case surface.Name() if expr.text == "_":
                type = expected or self.solver.fresh()
                return self.implicit(type, expr.span, ""), type
            case surface.Name():
                return applications.rule_app(self, expr, [], expected, expr.span)
            case surface.Apply():
                return applications.rule_app(self, expr.function, expr.arguments, expected, expr.span)
            case surface.Binary() if expr.operator.text == "*":
                return type_formers.star(self, expr, expected)
            case surface.Binary() if either := sum_types.as_either(self, expr, expected):
                return applications.rule_app(self, either.function, either.arguments, expected, expr.span)
            case surface.Binary():
                return applications.rule_app(self, expr.operator, [expr.left, expr.right], expected, expr.span)
            case Elaborated():
                return expr.term, expr.type
            case surface.Number():
                return literals.rule_numeral(self, expr, expected)
            case surface.Tuple() if not expr.items:
                return literals.rule_unit(expr.span)
            case surface.Tuple():
                return lift_flattening.pair(self, expr, expected)
            case surface.LiftedType() if lift_flattening.is_term(self, expr, expected):
                choice = surface.If(expr.span, expr.variable, expr.if_true, expr.if_false)
                return matches.if_or_case(self, choice, expected)
            case surface.Vector():
                return literals.rule_vector(self, expr, expected)
            case surface.Lambda():
                clause = surface.Clause(expr.span, expr.patterns, expr.body)
                function, type = functions.rule_lam(self, [clause], expected, expr.span)
                if isinstance(expr, surface.Section) and not isinstance(expr.operand, surface.Name | surface.Number):
                    self.sections[function] = (expr.operand.span,)
                return function, type
            case surface.Let():
                return bindings.let_block(self, expr, expected)
            case surface.If() | surface.Case():
                return matches.if_or_case(self, expr, expected)
            case surface.Annotated():
                return self.rule_annotation(expr)
            case surface.Hole():
                return self.rule_hole(expr, expected or self.solver.fresh())
        return type_formers.elaborate(self, expr)

    def in_type(self, expr: surface.Expr, expected: Value | None) -> Typed:
        """Elaborates an expression that is part of a type, and so uses no variable and builds nothing."""
        outer, self.solver.in_type = self.solver.in_type, True
        try:
            return self.elaborate(expr, expected)
        finally:
            self.solver.in_type = outer

    def type(self, expr: surface.Expr) -> Term:
        """Checks that an expression is a type."""
        term = self.in_type(expr, Rigid(TYPE))[0]
        if not self.solver.in_type:
            self.record(self.deferred, lambda: effect_inference.forbid_lifts(term, expr.span))
        return term

    def rule_shape(self, term: Term, span: Span | None) -> Term:
        """The shape rule of Proto-Quipper-D, Theorem 3.6. No paper names it, so the name is ours.

            Γ ⊢ M : A   gives   Sh(Γ) ⊢ Sh(M) : Sh(A)

        Marks a term from a type that stands where a run-time value is wanted.
        """
        if self.solver.in_type:
            return term
        shape = Shape(term, span)
        self.shapes[shape] = self.solver.facts
        return shape

    def implicit(self, type: Value, span: Span, name: str) -> Term:
        """An argument that unification will find, and that is there at run time."""
        term = self.rule_shape(embed(self.solver.fresh(type, span, name)), span)
        if isinstance(term, Shape):
            if not is_parameter(self.solver, type):
                require(self.solver, constraint_on(PARAMETER, type), Need(span))
            self.implicits[term] = type
        return term

    def rule_annotation(self, expr: surface.Annotated) -> Typed:
        """The annotation rule, which is ours.

        Γ ⊢ M : A   gives   Γ ⊢ (M : A) : A
        """
        type = self.solver.eval(self.type(expr.type))
        term = self.check(expr.term, type)
        if self.strategy.decorates and not self.solver.in_type:  # the decoration must keep to what was written
            self.annotated.append(expr.type.span)
            var = Var("%annotated", embed(type), expr.type.span)
            term = Let(var, term, Local(var, expr.term.span))
        return term, type

    def rule_hole(self, expr: surface.Hole, type: Value) -> Typed:
        """The hole rule, which is ours.

        Γ ⊢ ?name : A, which is reported once the types round it are known
        """
        term = self.solver.want(type, expr.span, lambda: None)
        self.record(self.holes, HoleSite(expr, term, type, list(self.locals.values()), self.solver.facts))
        return term, type
