"""The decorated types of a term's variables, and what must hold of them once the flags are settled."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Pattern, Term, Var
from pq_kernel.typecheck.decoration import subtyping
from pq_kernel.typecheck.decoration.decorated_types import Decorated, NoDecoration, TypeReader
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VPi, VSigma

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

Rewrite = Callable[[], Term]  # gives a term's new form, once the flags are settled


class DecoratedContext:
    def __init__(self, el: Elaborator) -> None:
        self.el = el
        self.solver = el.solver
        self.types = TypeReader(el.solver)
        self.variables: dict[Var, Decorated] = {}
        self._agreements: list[Callable[[], bool]] = []  # what must hold of the solution

    def finish(self, rewrite: Rewrite) -> Term:
        term, solver = rewrite(), self.solver
        if not all([holds() for holds in self._agreements]):
            raise NoDecoration
        for var, type in self.variables.items():
            new = self.types.written(type)
            if not solver.same(solver.eval(new), solver.eval(var.type)):
                if var in self.types.mentioned:
                    raise NoDecoration
                var.type = new
        return term

    def type_of(self, var: Var) -> Decorated:
        return self.variables.get(var) or self.types.fixed(self.solver.eval(var.type))

    def _here(self, action: Callable[[], Term]) -> Rewrite:
        facts = self.solver.facts

        def later() -> Term:
            with self.solver.under(facts):
                return action()

        return later

    def _agree(self, one: Decorated, other: Decorated) -> None:
        subtyping.constrain(self.types, one, other)
        subtyping.constrain(self.types, other, one)
        facts = self.solver.facts

        def holds() -> bool:
            with self.solver.under(facts):
                return self.types.same(one, other)

        self._agreements.append(holds)

    def _bind(self, var: Var, type: Decorated | None = None) -> Decorated:
        """A variable whose type was written keeps it."""
        declared = self.solver.eval(var.type)
        if self.el.has_written_type(var):
            own = self.types.fixed(declared)
            if type:
                self._agree(own, type)
            return own
        self.variables[var] = type or self.types.free(declared)
        return self.variables[var]

    def _pattern(self, pattern: Pattern, type: Decorated) -> Value:
        """Binds a pattern's variables. Gives its value where that is a variable, for the types that depend on it."""
        solver, type = self.solver, self.types.opened(type)
        if isinstance(pattern, core.PVar):
            self._bind(pattern.var, type)
            return Rigid(pattern.var)
        self._agreements.append(lambda: not type.flag.on)
        if isinstance(pattern, core.PPair) and type.form == "pair":
            self._pattern(pattern.left, type.parts[0])
            self._pattern(pattern.right, type.parts[1])
        elif isinstance(pattern, core.PPair) and isinstance(type.value, VSigma):
            left = self._pattern(pattern.left, self.types.fixed(type.value.domain))
            self._pattern(pattern.right, self.types.fixed(solver.codomain(type.value, left)))
        elif isinstance(pattern, core.PCon) and isinstance(type.value, Rigid):
            arguments = [*map(self.types.stand_in, type.parts), *type.value.arguments[len(type.parts) :]]
            rest = solver.eval(pattern.constructor.type)
            for argument in [*arguments[: pattern.constructor.data.parameters], *map(Rigid, pattern.indices)]:
                rest = solver.codomain(as_binder(rest), argument)
            for field in pattern.fields:
                rest = solver.codomain(as_binder(rest), self._pattern(field, self.types.fixed(as_binder(rest).domain)))
        elif not isinstance(pattern, core.PNat):
            raise NoDecoration
        return solver.fresh()


def as_binder(type: Value | None) -> VPi:
    if not isinstance(type, VPi):
        raise NoDecoration
    return type
