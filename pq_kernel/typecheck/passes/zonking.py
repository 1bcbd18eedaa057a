"""Finishing a term: metavariables are replaced by their solutions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import App, Lit, Local, Mode, Ref, Term, Unknown, Var
from pq_kernel.core.builtins import NAT, NAT_ADD, SUCCESSOR, TYPE, UNIT, call
from pq_kernel.typecheck.errors import phase_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_kind
from pq_kernel.typecheck.normalise.semantic_values import Meta, is_global
from pq_kernel.typecheck.normalise.substitution import Rewriter, solution
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, free_variables, head_global, subterms, unapply
from pq_kernel.typecheck.normalise.universe import gives_kind
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.unify.constraints import derived

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

_LONG_CHAIN = 5  # a shorter one is kept as it was written


def _successor(size: Term) -> Term:
    """Each `::` of a chain has a length one more than the next. Left as `S (S …)`, they would take quadratic room."""
    base, steps = size, 1
    while isinstance(base, App) and head_global(base) is SUCCESSOR:
        base, steps = base.argument, steps + 1
    match base:
        case App(function=App(function=Ref(target=target), argument=rest), argument=Lit(value=number)) if (
            target is NAT_ADD and number >= _LONG_CHAIN
        ):
            return call(Ref(NAT_ADD), rest, Lit(number + steps))
    return call(Ref(NAT_ADD), base, Lit(steps)) if steps >= _LONG_CHAIN else App(Ref(SUCCESSOR), size)


class Zonker(Rewriter):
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
        if isinstance(finished, App) and isinstance(finished.function, Ref) and finished.function.target is SUCCESSOR:
            return _successor(finished.argument)
        if isinstance(term, core.Pi | core.Sigma) and isinstance(finished, core.Pi | core.Sigma):
            finished.dependent = finished.var in self._mentioned
        elif isinstance(finished, core.Match | App) and gives_kind(finished) and not self._is_named_kind(finished):
            raise phase_errors.KindAsType(self.el.solver.place).error()
        elif isinstance(finished, core.Lam) and finished.mode is Mode.FORALL:
            self._check_erased(finished)
        return finished

    def _is_named_kind(self, term: Term) -> bool:
        """Whether it is a call such as `K ()`, which plainly gives `Type` and is not given it."""
        head, applications = unapply(term)
        if not isinstance(head, Ref) or any([gives_kind(each.argument) for each in applications]):
            return False
        return is_kind(self.el.solver, self.el.solver.eval(term))

    def _check_erased(self, function: core.Lam) -> None:
        """Types that differ only in erased arguments are equal, so even a function inside a type must ignore them."""
        erased = {function.var}
        checked: set[Term] = set()  # a `Shape` comes from run-time code, which has been through `phases`
        for part in subterms(function.body, relevant=True):
            if isinstance(part, core.Shape):
                checked.update(subterms(part))
            elif isinstance(part, core.Match):
                erased.update([var for arm in part.arms for var in arm_variables(arm) if var.erased])
            elif isinstance(part, Local | core.Pi | core.Bang) and part not in checked:
                for var in erased.intersection(free_variables(part)):
                    type = Printer(self.el.solver).show(self.el.solver.eval(var.type))
                    raise phase_errors.Erased(self.el.solver.place, var.name, type, var.span).error()
