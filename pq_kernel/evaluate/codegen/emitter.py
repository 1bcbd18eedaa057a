"""Writes the statements of one routine, and keeps track of which Python local holds each variable."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from pq_kernel.core import Term, Var
from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.routines import NOWHERE, Function, Routine, Unit
from pq_kernel.evaluate.ir.spines import FreeVariables, is_named
from pq_kernel.evaluate.values.representation import OTHER_TYPE
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.evaluate.codegen.code_cache import CodeCache

_MAX_EXPRESSION_DEPTH = 4


class Emitter:
    """Whatever can fail or add a gate becomes a statement of its own, so expressions may be moved about freely."""

    def __init__(self, code_cache: CodeCache, routine: Routine) -> None:
        self.code_cache = code_cache
        self.routine = routine
        self.unit = Unit(routine, code_cache.link)
        self.machine = self.unit.constant(code_cache.machine)
        self.function = self.outermost = Function([])
        self.block: list[ast.stmt] = []
        self.depth = 0  # of blocks
        self.recursive = dict(routine.recursive)
        self._variables: dict[Var, ast.expr] = {}
        self._free = FreeVariables()
        self._used = FreeVariables(in_types=False)
        self._heights: dict[ast.expr, int] = {}

    def local(self) -> str:
        name = self.unit.local()
        self.function.defined.add(name)
        return name

    def assign(self, name: str, expression: ast.expr) -> None:
        self.block.append(ast.Assign([routines.store(name)], expression, **NOWHERE))

    def atom(self, expression: ast.expr) -> ast.expr:
        if routines.is_atom(expression):
            return expression
        name = self.local()
        self.assign(name, expression)
        return routines.load(name)

    def shallow(self, expression: ast.expr, parts: list[ast.expr]) -> ast.expr:
        """The expression, or a local that holds it once it is deep: Python's compiler recurses in C."""
        height = self._heights[expression] = 1 + max([self._heights.get(part, 0) for part in parts], default=0)
        return self.atom(expression) if height > _MAX_EXPRESSION_DEPTH else expression

    def pack(self, parts: list[ast.expr]) -> ast.expr:
        return self.shallow(routines.pack(parts), parts)

    def unpack(self, expression: ast.expr, count: int) -> list[ast.expr]:
        if isinstance(expression, ast.Tuple):
            return expression.elts
        names = [self.local() for _ in range(count)]
        self.block.append(routines.unpack(names, expression))
        return [routines.load(name) for name in names]

    def begin_if(self, tests: list[ast.expr]) -> list[ast.stmt]:
        """Goes on inside a new `if`, and gives its `else` block."""
        statement = ast.If(routines.every(tests), [], [], **NOWHERE)
        self.block.append(statement)
        self.block = statement.body
        return statement.orelse

    def call(self, function: ast.expr, arguments: list[ast.expr], span: Span | None) -> ast.expr:
        return self.atom(ast.Call(function, arguments, [], **self.unit.place(span)))

    def call_runtime(self, function: object, arguments: list[ast.expr], span: Span | None) -> ast.expr:
        """Calls a function of ours that takes the machine first."""
        return self.call(self.unit.constant(function), [self.machine, *arguments], span)

    def bind(self, var: Var, expression: ast.expr) -> None:
        atom = self._variables[var] = self.atom(expression)
        if is_named(var) and isinstance(atom, ast.Name):
            self.unit.labels.setdefault(atom.id, var.name)

    def parameter(self, var: Var) -> str:
        name = self.unit.local()
        self.bind(var, routines.load(name))
        return name

    def holds(self, var: Var) -> bool:
        return var in self._variables

    def lookup(self, var: Var, owned: bool = True) -> ast.expr:
        if var not in self._variables:
            return self.unit.constant(OTHER_TYPE)  # erased, so only a type can be mentioning it
        atom = self._variables[var]
        if isinstance(atom, ast.Name) and routines.is_local(atom):
            self.function.use(atom.id, owned)
        return atom

    def captured_by(self, terms: list[Term]) -> list[Var]:
        """The variables in scope that these terms need, those of the `let rec` bindings that they call included."""
        found: dict[Var, None] = {}
        for term in terms:
            for var in self._free.of(term):
                if var in self.recursive:
                    found.update(dict.fromkeys(self.recursive[var].captured))
                elif var in self._variables:
                    found[var] = None
        return list(found)

    def owned_by(self, terms: list[Term]) -> set[Var]:
        """Those of `captured_by` that the terms use. One that only a type names is not theirs to end."""
        used = [var for term in terms for var in self._used.of(term)]
        return set(used).union(*[self.recursive[var].owned for var in used if var in self.recursive])

    def captures_of(self, routine: Routine) -> list[ast.expr]:
        return [self.lookup(var, var in routine.owned) for var in routine.captured]

    def outline(self, term: Term) -> Routine:
        """A part of this routine as a routine of its own, which is compiled only if it is reached."""
        part = Routine([], term, self.routine.name, self.routine.span, self.routine.library)
        part.captured, part.owned = self.captured_by([term]), self.owned_by([term])
        part.recursive = self.recursive
        part.packed = True
        return part
