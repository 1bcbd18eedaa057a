"""Bidirectional elaboration: `check` and `infer`, and the state of one declaration or statement."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from pq_kernel.core import App, DataType, Force, Lam, Mode, Shape, Suspend, Term, Var, next_stamp
from pq_kernel.core.builtins import PARAMETER, TYPE
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.fixity import resolve
from pq_kernel.typecheck.effects import effect_inference
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.semantic_values import (
    Facts,
    Flex,
    Rigid,
    Value,
    VBang,
    VPi,
    VSigma,
    constraint_on,
    is_global,
)
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.rules import (
    applications,
    bindings,
    coercions,
    desugaring,
    functions,
    literals,
    matches,
    suspension,
    type_formers,
)
from pq_kernel.typecheck.rules.names import Elaborated, Quantifier
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.constraints import Need, require
from pq_kernel.typecheck.unify.solver import Solver

T = TypeVar("T")
Typed = tuple[Term, Value]


class HoleSite(NamedTuple):
    """A `?name`, with what its report needs."""

    expr: surface.Hole
    term: Term
    type: Value
    visible: list[Var]
    facts: Facts


class CallTypes(NamedTuple):
    """The types round an application, and the place of its argument."""

    function: VPi
    result: Value
    argument: Span
    facts: Facts


class Elaborator:
    def __init__(
        self,
        surroundings: Surroundings,
        reusable: dict[Span, PQError] | None = None,
        generalises_locals: bool = False,
        delayed: frozenset[Span] = frozenset(),
    ) -> None:
        self.surroundings = surroundings
        self.solver = Solver(surroundings)
        self.strict = surroundings.dialect == "pq"  # else a .dpq file's rules hold, with no check of coverage
        self.start = next_stamp()  # older than every variable and metavariable of its own
        self.locals: dict[str, Var] = {}
        self.quantifier: Quantifier | None = None  # takes in the free names of a signature
        self.unknowns = Quantifier(rigid=False)  # and those of the types written on patterns
        self.signature_names: set[str] | None = None if self.strict else set()  # those that its body sees; None is all
        self.unnamed: set[Var] = set()  # the implicit arguments of a signature that the user did not write
        self.has_closed_function = False  # a local one, which a second try could generalise
        self.generalises_locals = generalises_locals
        self.signature_variables: list[Var] = []  # whose names generalisation must not take
        self.caller: tuple[Span, Span] | None = None  # a function, and the argument of it that is being checked
        self.results: dict[Lam, Value] = {}  # of the lambdas whose result type was inferred
        self.holes: list[HoleSite] = []
        self.deferred: list[Callable[[], None]] = []  # checks that need every type known
        self.shapes: dict[Shape, Facts] = {}  # with what is known where each stands
        self.implicits: dict[Shape, Value] = {}  # the arguments that unification finds, with their types
        self.calls: dict[Term, CallTypes] = {}
        self.type_calls: set[Term] = set()
        self.shape_uses: set[Term] = set()  # the calls and variables in run-time code that stand for shapes only
        self.recoverable: dict[Var, Term] = {}  # erased indices that can be computed from what is there
        self.unfolded: set[Var] = set()  # `let` variables unfolded on trust, whose values must not lift
        # The inference of `!`: binders that were found to need it, and those that could be given it.
        self.reusable = reusable or {}
        self.inferable: set[Var] = set()
        self.inferred_suspensions: dict[Suspend | None, PQError] = {}
        # Where `lift` is inserted. A binding runs once, in front of it, unless it is found to bind a linear value.
        self.suspending: dict[Value, VBang] = {}  # each `A` that is being checked for the sake of a `!A`
        self.hoisted: dict[
            Var, tuple[Span, set[Term]]
        ] = {}  # with the place of its binding, and the suspensions after it
        self.delayed = delayed
        self._shadowed: list[tuple[str, Var | None]] = []

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Names bound and facts learnt inside are forgotten on the way out."""
        mark, facts = len(self._shadowed), self.solver.facts
        try:
            yield
        finally:
            self.solver.facts = facts
            while len(self._shadowed) > mark:
                name, outer = self._shadowed.pop()
                if outer is None:
                    del self.locals[name]
                else:
                    self.locals[name] = outer

    def bind(self, var: Var, alias: str = "") -> Var:
        """Brings a variable into the current scope, under its own name or another."""
        name = alias or var.name
        if name != "_":
            self._shadowed.append((name, self.locals.get(name)))
            self.locals[name] = var
        return var

    @contextmanager
    def quantifying(self, quantifier: Quantifier) -> Iterator[None]:
        """The free names of types inside go to the quantifier. A .dpq file must bind all of its own."""
        outer, self.quantifier = self.quantifier, quantifier if self.strict else None
        try:
            yield
        finally:
            self.quantifier = outer

    def record(self, entries: list[T], entry: T) -> None:
        """Appends to a list in a way that backtracking undoes."""
        entries.append(entry)
        self.solver.trail.append(entries.pop)

    def nest(self, expr: surface.Expr) -> surface.Expr:
        """Resolves operators and sugar at the top of an expression."""
        while isinstance(expr, surface.Chain):
            expr = resolve(expr, self.surroundings.scope.declarations.fixities, self.surroundings.dialect)
        return desugaring.expand(self, expr)

    def whnf(self, type: Value) -> Value:
        """The weak head normal form, after retrying the postponed equations if it is still unknown."""
        forced = self.solver.force(type)
        if isinstance(forced, Flex) and self.solver.postponed:
            self.solver.wake()
            return self.solver.force(forced)
        return forced

    def is_function(self, type: Value, under_bang: bool) -> bool:
        """Whether a type takes a written argument, after any unwritten ones, and after any `!` if `under_bang`."""
        while True:
            type = self.whnf(type)
            if isinstance(type, VPi) and type.mode is not Mode.EXPLICIT:
                type = self.solver.open(type)[1]
            elif under_bang and isinstance(type, VBang):
                type = type.type
            else:
                return isinstance(type, VPi)

    def goal(self, expected: Value | None) -> Value | None:
        return None if expected is None else self.whnf(expected)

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
        return term if type is expected else coercions.rule_conversion(self, term, type, expected, expr.span)

    def infer(self, expr: surface.Expr) -> Typed:
        expr = self.nest(expr)
        self.solver.refuel(expr.span)
        return self.by_rule(expr, None)

    def by_rule(self, expr: surface.Expr, expected: Value | None) -> Typed:
        """A rule may use `expected` or ignore it; it returns that very object if it has met it."""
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
            case surface.Binary():
                return applications.rule_app(self, expr.operator, [expr.left, expr.right], expected, expr.span)
            case Elaborated():
                return expr.term, expr.type
            case surface.Number():
                return literals.rule_numeral(self, expr, expected)
            case surface.Tuple() if not expr.items:
                return literals.rule_unit(expr.span)
            case surface.Tuple():
                return literals.rule_pair(self, expr.items, expected)
            case surface.Vector():
                return literals.rule_vector(self, expr, expected)
            case surface.Lambda():
                clause = surface.Clause(expr.span, expr.patterns, expr.body)
                return functions.rule_lam(self, [clause], expected, expr.span)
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

    def note_call(self, application: App, function: VPi, result: Value, argument: Span) -> None:
        """Remembers a call, unless it plainly gives neither a type nor a function."""
        form = self.solver.resolve(result)
        is_data = isinstance(form, Rigid) and isinstance(form.head, DataType) and form.head is not TYPE
        if not (self.solver.in_type or is_data or isinstance(form, VSigma | VBang)):
            self.calls[application] = CallTypes(function, result, argument, self.solver.facts)

    def rule_annotation(self, expr: surface.Annotated) -> Typed:
        """The annotation rule, which is ours.

        Γ ⊢ M : A   gives   Γ ⊢ (M : A) : A
        """
        type = self.solver.eval(self.type(expr.type))
        return self.check(expr.term, type), type

    def rule_hole(self, expr: surface.Hole, type: Value) -> Typed:
        """The hole rule, which is ours.

        Γ ⊢ ?name : A, which is reported once the types round it are known
        """
        term = self.solver.want(type, expr.span, lambda: None)
        self.record(self.holes, HoleSite(expr, term, type, list(self.locals.values()), self.solver.facts))
        return term, type
