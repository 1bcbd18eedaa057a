"""The types of the parts of a value, for code that takes a run-time value apart."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.core import Constructor, Mode, Term
from pq_kernel.core.builtins import SIMPLE
from pq_kernel.typecheck.normalise.derived_constraints import field_types, obstacles
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VBang, VPi, VSigma, is_boxed
from pq_kernel.typecheck.normalise.substitution import quote
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.scope import Options, Scope, Surroundings
from pq_kernel.typecheck.unify.solver import Solver


class TypeView(NamedTuple):
    """`type` is None where only running the program could tell it, as in the second half of a dependent pair."""

    solver: Solver
    type: Value | None

    def _head(self) -> Value | None:
        if self.type is None:
            return None
        self.solver.refuel(None)
        type = self.solver.force(self.type)
        while isinstance(type, VPi) and type.mode.erased:
            type = self.solver.force(self.solver.open(type)[1])
        return type

    def _of(self, type: Value | None) -> TypeView:
        return TypeView(self.solver, type)

    def halves(self) -> list[TypeView]:
        pair = self._head()
        if not isinstance(pair, VSigma):
            return [self._of(None)] * 2
        return [self._of(pair.domain), self._of(self.solver.open(pair)[1])]

    def fields(self, constructor: Constructor) -> list[TypeView]:
        data = self._head()
        if isinstance(data, Rigid) and data.head is constructor.data:
            types = field_types(self.solver, constructor.type, data.arguments[: constructor.data.parameters])
            if len(types) == constructor.arity:
                return [self._of(type) for type in types]
        return [self._of(None)] * constructor.arity

    def forced(self) -> TypeView | None:
        """The `A` of `!A`."""
        bang = self._head()
        return self._of(bang.type) if isinstance(bang, VBang) else None

    def output(self) -> TypeView:
        """What a circuit or a channel gives."""
        boxed = self._head()
        return self._of(boxed.arguments[1] if isinstance(boxed, Rigid) and is_boxed(boxed) else None)

    def on_wires(self) -> tuple[Term, TypeView] | None:
        """The argument and the result of a function that takes wires in one known shape."""
        function = self._head()
        if not isinstance(function, VPi) or function.mode is not Mode.EXPLICIT:
            return None
        wires = quote(function.domain)
        if free_variables(wires) or obstacles(self.solver, SIMPLE, function.domain):
            return None
        return wires, self._of(self.solver.open(function)[1])

    def after_arguments(self) -> TypeView:
        """What a function gives once it has all its arguments, as it does when a command boxes it."""
        view = self
        while True:
            if (function := view.on_wires()) is not None:
                view = function[1]
            elif (inner := view.forced()) is not None and inner.is_function():
                view = inner
            else:
                return view

    def is_function(self) -> bool:
        inner = self.forced()
        return isinstance(self._head(), VPi) if inner is None else inner.is_function()


def view_of(type: Term, scope: Scope, options: Options) -> TypeView:
    solver = Solver(Surroundings(scope, options, {}))
    return TypeView(solver, solver.eval(type))
