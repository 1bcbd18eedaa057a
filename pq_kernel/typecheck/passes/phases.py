"""The phase distinction: all that may cross between types and run time is decided here.

Inside a type nothing is counted: a variable may be named twice or never, `Parameter` always holds, and a wire is `()`.
So code from a type runs only inside a `Shape`, away from the circuit, and what comes out of one holds no such code.
The rules are listed in docs/internals/architecture.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import App, Lam, Lit, Local, Mode, Ref, Shape, Term, Unknown, Var
from pq_kernel.core.builtins import BOOL, DERIVED, NAT, NAT_ADD, NAT_MUL, NAT_SUB, TYPE, tensor
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.effects.call_graph import is_value
from pq_kernel.typecheck.errors import phase_errors, type_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_kind, is_parameter
from pq_kernel.typecheck.normalise.semantic_values import Facts, Value, VPi, is_global
from pq_kernel.typecheck.normalise.substitution import Rewriter, quote, solution, substitute
from pq_kernel.typecheck.normalise.term_traversal import free_variables, subterms, unapply
from pq_kernel.typecheck.normalise.universe import gives_kind, passes_kind_on
from pq_kernel.typecheck.passes.assumed_parameters import arguments_to_trust, runs_on_trust
from pq_kernel.typecheck.passes.reification import reified
from pq_kernel.typecheck.passes.zonking import Zonker
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules.transparency import may_hold_code
from pq_kernel.typecheck.unify.solver import Solver

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def finish(el: Elaborator, term: Term, type: Term, leading: list[Lam]) -> tuple[Term, Term]:
    """A term and its type, ready for the compiler.

    The arguments of the `leading` lambdas are surely given before the body runs.
    """
    finisher = _RunTimeFinisher(el, leading)
    finished = finisher.term(term), finisher.erased.term(type)
    if finisher.kinds and passes_kind_on(*finished):
        raise phase_errors.KindAsType(finisher.kinds[0].span).error()
    return finished


def find_type_calls(el: Elaborator) -> None:
    """Finds the calls of functions to types. Those see only shapes, so a linear argument is not used there."""
    for application, call in el.calls.items():
        with el.solver.under(call.facts):
            if not is_kind(el.solver, call.result):
                continue
            erased = [part.argument for part in unapply(application)[1] if part.mode.erased]
            if any([gives_kind(substitute(argument, {})) for argument in erased]):
                raise phase_errors.KindAsType(call.argument).error()
            el.type_calls.add(application)
            if not is_parameter(el.solver, call.function.domain):
                el.shape_uses.add(application)


def as_shape(solver: Solver, term: Term, span: Span | None) -> Term:
    """A finished term from a type, made fit to be worked out at run time."""
    return term if _is_own_shape(solver, term) else Shape(term, span)


def _is_own_shape(solver: Solver, term: Term) -> bool:
    """Whether a term holds no wire and calls nothing, as `Vec Qubit (n + 1)` does."""
    for part in subterms(term):
        if isinstance(part, Local):
            type = solver.force(solver.eval(part.var.type))
            plain = any(is_global(type, data) for data in (NAT, TYPE, BOOL))
        elif isinstance(part, Ref):
            plain = isinstance(part.target, core.DataType) or part.target in (NAT_ADD, NAT_MUL, NAT_SUB)
        else:
            plain = isinstance(part, App | Lit | core.Sigma)
        if not plain:
            return False
    return True


class _RunTimeFinisher(Rewriter):
    """Finishes what will run."""

    def __init__(self, el: Elaborator, leading: list[Lam]) -> None:
        self.el = el
        self.solver = el.solver
        self.erased = Zonker(el)
        self.kinds: list[Ref] = []  # the mentions of `Type`, and of the definitions that it may come out of
        self._leading = leading
        self._shape: Shape | None = None  # the innermost one round this place
        self._recovering: set[Var] = set()
        self._given: dict[Term, int] = {}  # how many arguments a function is given, up to its last evidence

    def bind(self, var: Var) -> Var:
        return self.erased.bind(var)

    def term(self, term: Term) -> Term:
        match term:
            case Ref() if term.target is DERIVED and self._shape:  # an erased argument's default has no value
                raise type_errors.CannotInfer(self._shape_span, "").error()
            case Ref() if self._shape is None:
                self._check_mention(term)
            case Local() if term in self.el.shape_uses:
                return Shape(self.local(term), term.span)
            case App() if term.mode.erased:
                return self._erased_application(term)
            case App() if term in self.el.type_calls and self._shape is None:
                return self._family_application(term)
            case Lam() if term.mode is Mode.EVIDENCE:
                finished = super().term(term)
                if term not in self._leading and runs_on_trust(self.el, term):
                    raise phase_errors.AssumptionRuns(term.var.span).error()
                return finished
            case core.Sigma() if not (term.dependent and term.var in free_variables(term.body)):
                return tensor(self.term(term.var.type), self.term(term.body))
            case core.Pi() | core.Sigma() | core.Bang():
                finished = self.erased.term(term)
                recovered = {var: self.local(Local(var)) for var in free_variables(finished) if var.erased}
                return substitute(finished, recovered) if recovered else finished
            case core.Pair():
                left, right = self.term(term.left), self.term(term.right)
                return core.Pair(left, right, None if term.type is None else self.erased.term(term.type))
            case core.Match():
                scrutinees = [self.term(scrutinee) for scrutinee in term.scrutinees]
                arms = [self.arm(arm) for arm in term.arms]
                return core.Match(scrutinees, arms, self.erased.term(term.type), term.span)
            case core.Let():
                value = self.term(term.value)
                if term.var in self.el.unfolded:
                    value = core.NoDynLift(value, term.var.span)
                return core.Let(self.bind(term.var), value, self.term(term.body))
            case Shape():
                return self._from_type(term)
        return super().term(term)

    # From types to run time

    def _from_type(self, term: Shape) -> Term:
        body = self._inside(term)
        if gives_kind(body):
            raise phase_errors.KindAsType(term.span).error()
        type = self.el.implicits.get(term)
        if type is None:
            return as_shape(self.solver, body, term.span)
        with self.solver.under(self.el.shapes[term]):
            if is_kind(self.solver, type):
                return self._family(body, type, term.span)
            if may_hold_code(self.el, type, generic=True):
                code = reified(self.el, body, type)
                if code is None:
                    raise phase_errors.CodeFromType(
                        term.span, Printer(self.solver).show(self.solver.eval(body))
                    ).error()
                body = code
                for part in subterms(code, relevant=True):
                    if isinstance(part, Ref) and arguments_to_trust(self.el, part.target):
                        raise phase_errors.AssumptionPassedOn(term.span, part.target.name).error()
        return as_shape(self.solver, body, term.span)

    def _inside(self, shape: Shape) -> Term:
        outer, self._shape = self._shape, shape
        try:
            return self.term(shape.body)
        finally:
            self._shape = outer

    def _family(self, function: Term, kind: Value, span: Span | None) -> Term:
        """An inferred function to types is called later, so it is each call that must be kept from the circuit."""
        binder = self.solver.force(kind)
        if not isinstance(binder, VPi) or isinstance(function, Ref | Local) or _is_own_shape(self.solver, function):
            return as_shape(self.solver, function, span)
        var, result = self.solver.open(binder)
        var.erased = binder.mode.erased
        return Lam(self.bind(var), self._family(App(function, Local(var), binder.mode), result, span), binder.mode)

    def local(self, term: Local) -> Term:
        var = term.var
        self.erased.local(term)
        if not var.erased:
            return term
        recovered = self._recover(var)
        if recovered is None:
            type = Printer(self.solver).show(self.solver.eval(var.type))
            raise phase_errors.Erased(term.span or self._shape_span, var.name, type, var.span).error()
        return recovered

    @property
    def _shape_span(self) -> Span | None:
        return None if self._shape is None else self._shape.span

    def _recover(self, var: Var) -> Term | None:
        """Computes an erased variable from what matching has shown it to be."""
        if self._shape is None or var in self._recovering:
            return None
        known = self.el.shapes.get(self._shape, Facts()).refined.get(var, var.definition)
        self._recovering.add(var)
        try:
            candidates = [] if known is None else [quote(known)]
            if var in self.el.recoverable:
                candidates.append(self.el.recoverable[var])
            for candidate in candidates:
                try:
                    return self.term(candidate)
                except PQError:
                    if candidate is candidates[-1] and var.span is None:
                        raise  # blame a variable that the user wrote
            return None
        finally:
            self._recovering.remove(var)

    def unknown(self, term: Unknown) -> Term:
        solved = solution(term.meta)
        if solved is None:
            raise type_errors.CannotInfer(term.meta.span or self._shape_span, term.meta.name).error()
        return self.term(solved)

    # From run time to types

    def _family_application(self, term: App) -> Term:
        """The function and a parameter argument are worked out as usual. The call is worked out on shapes."""
        call, function = self.el.calls[term], self.term(term.function)
        bindings: list[tuple[Var, Term]] = []

        def named(value: Term, type: Value) -> Term:
            if isinstance(value, Local | Lit) or (isinstance(value, Ref) and is_value(value)):
                return value
            bindings.append((self.bind(Var("%value", quote(type))), value))
            return Local(bindings[-1][0])

        function = named(function, call.function)
        if term in self.el.shape_uses:
            argument = self._inside(Shape(term.argument, call.argument))
        else:
            argument = named(self.term(term.argument), call.function.domain)
        result: Term = Shape(App(function, argument), call.argument)
        for var, value in reversed(bindings):
            result = core.Let(var, value, result)
        return result

    # What is erased

    def _erased_application(self, term: App) -> Term:
        if term.mode is Mode.EVIDENCE:
            head, applications = unapply(term)
            self._given.setdefault(head, len(applications))
        function, argument = self.term(term.function), self.erased.term(term.argument)
        if self._shape is None and gives_kind(argument):
            head = unapply(function)[0]
            named_at = head.span if isinstance(head, Ref | Local | core.Match | core.NoDynLift | Shape) else None
            raise phase_errors.KindAsType(named_at or self.solver.place).error()
        return App(function, argument, term.mode)

    def _check_mention(self, term: Ref) -> None:
        if gives_kind(term):
            self.kinds.append(term)
        if self._given.get(term, 0) < arguments_to_trust(self.el, term.target):
            raise phase_errors.AssumptionPassedOn(term.span, term.target.name).error()
