"""Finishing a term: metavariables are replaced by their solutions, and erased variables kept out of run time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck import core, mistakes
from pq_kernel.typecheck.builtins import BOOL, NAT, NAT_ADD, NAT_MUL, NAT_SUB, PARAMETER, TYPE, UNIT, tensor
from pq_kernel.typecheck.core import App, Lit, Local, Mode, Ref, Shape, Term, Unknown, Var
from pq_kernel.typecheck.messages.printing import Printer
from pq_kernel.typecheck.normalising.substitution import Rewriter, quote, solution, substitute
from pq_kernel.typecheck.normalising.traversal import free_variables, head_global, subterms, unapply
from pq_kernel.typecheck.normalising.values import Facts, Meta, is_global
from pq_kernel.typecheck.passes.reach import is_value
from pq_kernel.typecheck.solving.constraints import derived

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


class Finisher(Rewriter):
    """Finishes types and erased arguments. Binders are kept, and their types replaced in place."""

    def __init__(self, el: Elaborator) -> None:
        self.el = el
        self._solutions: dict[Meta, Term] = {}
        self._mentioned: set[Var] = set()
        self._bound: set[Var] = set()

    def local(self, term: Local) -> Term:
        self._mentioned.add(term.var)
        return term

    def unknown(self, term: Unknown) -> Term:
        meta = term.meta
        if meta not in self._solutions:
            self._solutions[meta] = self.term(solution(meta) or self._default(meta))
        return self._solutions[meta]

    def _default(self, meta: Meta) -> Term:
        """Nothing depends on it, so anything of the right type will do."""
        solver = self.el.solver
        assert meta.type is not None
        type = solver.force(meta.type)
        term: Term
        if is_global(type, TYPE):
            term = Ref(UNIT)
        elif is_global(type, NAT):
            term = Lit(0)
        else:
            term = derived(type)
        solver.assign(meta, solver.eval(term), term)
        return term

    def bind(self, var: Var) -> Var:
        if var not in self._bound:
            self._bound.add(var)
            var.type = self.term(var.type)
        return var

    def term(self, term: Term) -> Term:
        finished = super().term(term)
        if isinstance(term, core.Pi | core.Sigma) and isinstance(finished, core.Pi | core.Sigma):
            finished.dependent = finished.var in self._mentioned
        elif isinstance(finished, core.Match | App) and gives_kind(finished):
            raise mistakes.kind_as_type(self.el.solver.place)
        return finished


class RunTimeFinisher(Rewriter):
    """Finishes what will run."""

    def __init__(self, el: Elaborator) -> None:
        self.el = el
        self.erased = Finisher(el)
        self._shape: Shape | None = None  # the innermost one round this place
        self._recovering: set[Var] = set()
        self.leading: set[Term] = set()  # lambdas whose arguments every caller must supply before the body runs

    def bind(self, var: Var) -> Var:
        return self.erased.bind(var)

    def local(self, term: Local) -> Term:
        var = term.var
        self.erased.local(term)
        if not var.erased:
            return term
        recovered = self._recover(var)
        if recovered is None:
            type = Printer(self.el.solver).show(self.el.solver.eval(var.type))
            raise mistakes.erased_at_run_time(term.span or self._shape_span, var.name, type, var.span)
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
            raise mistakes.cannot_infer(term.meta.span or self._shape_span, term.meta.name)
        return self.term(solved)

    def term(self, term: Term) -> Term:
        match term:
            case App() if term.mode.erased:
                function, argument = self.term(term.function), self.erased.term(term.argument)
                if self._shape is None and gives_kind(argument):
                    head = unapply(function)[0]
                    named_at = head.span if isinstance(head, Ref | Local | core.Match | core.NoLift | Shape) else None
                    raise mistakes.kind_as_type(named_at or self.el.solver.place)
                return App(function, argument, term.mode)
            case core.Lam() if term.mode is Mode.EVIDENCE:
                finished = super().term(term)
                self._check_assumption(term)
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
                return core.Match(
                    scrutinees, [self.arm(arm) for arm in term.arms], self.erased.term(term.type), term.span
                )
            case core.Let():
                value = self.term(term.value)
                if term.var in self.el.unfolded:
                    value = core.NoLift(value, term.var.span)
                return core.Let(self.bind(term.var), value, self.term(term.body))
            case Shape():
                outer, self._shape = self._shape, term
                try:
                    body = self.term(term.body)
                finally:
                    self._shape = outer
                if gives_kind(body):
                    raise mistakes.kind_as_type(term.span)
                return body if self._holds_no_wire(body) else Shape(body, term.span)
        return super().term(term)

    def _check_assumption(self, term: core.Lam) -> None:
        """Evidence is erased, so the body runs whether or not it is ever shown. A false `Parameter` could clone."""
        if head_global(term.var.type) is PARAMETER and term not in self.leading and not is_value(term):
            raise mistakes.assumption_runs(term.var.span)

    def _holds_no_wire(self, term: Term) -> bool:
        """Whether a term is its own shape, as `Vec Qubit (n + 1)` is."""
        solver = self.el.solver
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


def gives_kind(term: Term) -> bool:
    """Whether a type may turn out to be `Type`, or a function to it.

    Such functions count as parameters, so a type variable must not stand for one: `Unit -> a` may hold a qubit.
    """
    match term:
        case Ref():
            return term.target is TYPE
        case core.Pi() | core.Lam() | core.Lift() | core.Force():
            return gives_kind(term.body)
        case core.Let():
            return gives_kind(term.value) or gives_kind(term.body)
        case core.Pair():
            return gives_kind(term.left) or gives_kind(term.right)
        case core.Match():
            return any([gives_kind(part) for part in [*term.scrutinees, *[arm.body for arm in term.arms]]])
        case App():
            head, applications = unapply(term)
            if isinstance(head, Ref) and isinstance(head.target, core.DataType):
                return False
            return any([gives_kind(part) for part in [head, *[a.argument for a in applications if not a.mode.erased]]])
    return False


def finish(el: Elaborator, term: Term, type: Term) -> tuple[Term, Term]:
    """A term and its type, ready for the compiler."""
    finisher = RunTimeFinisher(el)
    leading, passed = term, None
    while isinstance(leading, core.Lam):
        if passed is None or passed in free_variables(leading.var.type):
            finisher.leading.add(leading)
        passed = leading.var if leading.mode is Mode.EXPLICIT else passed
        leading = leading.body
    return finisher.term(term), finisher.erased.term(type)
