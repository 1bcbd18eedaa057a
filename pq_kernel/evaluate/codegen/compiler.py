"""Core terms to Python functions."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

from pq_kernel import core
from pq_kernel.core import Term
from pq_kernel.evaluate.codegen import calls, match_compiler
from pq_kernel.evaluate.codegen.emitter import Emitter
from pq_kernel.evaluate.codegen.inlining import inline
from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.routines import NOWHERE, Function, Routine
from pq_kernel.evaluate.ir.spines import Arguments, applied, binders, spine
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import OTHER_TYPE, WireType, without_wires

MAX_BLOCK_DEPTH = 40  # deeper code goes into a routine of its own


class Compiler(Emitter):
    def compile(self) -> Callable[..., Any]:
        routine = self.routine
        captured = [self.parameter(var) for var in routine.captured]
        self.loop_variables = [self.parameter(var) for var in routine.parameters if var is not None]
        function = self.outermost
        function.defined.update(captured + self.loop_variables)
        if routine.packed:
            function.parameters = [self.local()]
            self.block.append(routines.unpack(captured, routines.load(function.parameters[0])))
        else:
            function.parameters = captured + self.loop_variables
        self.deliver(routine.body, None)
        body = self.block
        if function.loops:
            body = [ast.For(routines.store("turn"), routines.attribute(self.machine, "fuel"), body, [], **NOWHERE)]
        return self.unit.finish(function.define("routine", body))

    def deliver(self, term: Term, target: str | None) -> None:
        """Runs the term, and assigns its value to `target` or else returns it."""
        head, arguments = self._open(term)
        if isinstance(head, core.Match) and not arguments and self.depth < MAX_BLOCK_DEPTH:
            match_compiler.compile_match(self, head, target)
        elif target is None and self._is_self_call(head, arguments):
            values = [self.value(argument) for argument in arguments if argument is not None]
            if values:
                self.block.append(routines.unpack(self.loop_variables, routines.pack(values)))
            self.block.append(ast.Continue(**NOWHERE))
            self.function.loops = True
        else:
            self.finish(self._application(head, arguments), target)

    def finish(self, result: ast.expr, target: str | None) -> None:
        if target is None:
            self.block.append(ast.Return(result, **NOWHERE))
        else:
            self.assign(target, result)

    def value(self, term: Term) -> ast.expr:
        """Runs the term, and gives an expression for its value."""
        head, arguments = self._open(term)
        return self._application(head, arguments)

    def _open(self, term: Term) -> tuple[Term, Arguments]:
        """Runs the bindings that a term starts with, however many, and gives the application after them."""
        while True:
            head, arguments = spine(term)
            if isinstance(head, core.Ref) and (simpler := inline(head, arguments)) is not None:
                term = simpler
                continue
            if isinstance(head, core.Let):
                if not head.var.erased:
                    self.bind(head.var, self.value(head.value))
                term = head.body
            elif isinstance(head, core.LetRec):
                self._let_rec(head)
                term = head.body
            elif isinstance(head, core.Drop):
                self.call_runtime(Machine.discard, [self.lookup(head.var)], head.var.span)
                term = head.body
            elif isinstance(head, core.Match) and match_compiler.is_binding(head):
                match_compiler.bind_only_arm(self, head)
                term = head.arms[0].body
            elif isinstance(head, core.NoDynLift) and calls.does_nothing(head.body):
                term = head.body
            else:
                return head, arguments
            term = applied(term, arguments)

    def _let_rec(self, term: core.LetRec) -> None:
        """Each binding becomes a routine that is passed what the group captures, so its calls are direct."""
        values = [value for _, value in term.bindings]
        captured, owned = self.captured_by(values), self.owned_by(values)
        self.recursive = dict(self.recursive)
        for var, value in term.bindings:
            parameters, body = binders(value)
            routine = self.recursive[var] = Routine(parameters, body, var.name, var.span, self.routine.library)
            routine.captured, routine.owned = captured, owned
            routine.recursive = self.recursive

    def routine_of(self, head: Term) -> Routine | None:
        if isinstance(head, core.Local):
            return self.recursive.get(head.var)
        if isinstance(head, core.Ref) and isinstance(head.target, core.Definition):
            return self.code_cache.routine(head.target)
        return None

    def _is_self_call(self, head: Term, arguments: Arguments) -> bool:
        routine = self.routine
        is_saturated = 0 < len(arguments) == len(routine.parameters)
        return is_saturated and self.function is self.outermost and self.routine_of(head) is routine

    def _application(self, head: Term, arguments: Arguments) -> ast.expr:
        span = getattr(head, "span", None)
        if isinstance(head, core.Ref) or (isinstance(head, core.Local) and head.var in self.recursive):
            result, arguments = calls.call_known(self, head, arguments)
        else:
            result = self._head(head)
        for argument in arguments:
            function = self.atom(result)
            result = self.call(function, [] if argument is None else [self.value(argument)], span)
        return result

    def _head(self, term: Term) -> ast.expr:
        if isinstance(term, core.Local):
            return self.lookup(term.var)
        if isinstance(term, core.Lit):
            return routines.literal(term.value)
        if isinstance(term, core.Pair):
            return self.pack([self.value(term.left), self.value(term.right)])
        if isinstance(term, core.Sigma) and not term.dependent:
            parts = self.pack([self.value(calls.as_type(part, None)) for part in (term.var.type, term.body)])
            return self.call(self.unit.constant(WireType), [routines.literal(None), parts], None)
        if isinstance(term, core.Sigma | core.Pi | core.Bang):
            return self.unit.constant(OTHER_TYPE)
        if self.depth >= MAX_BLOCK_DEPTH:
            return self.call_outlined(term)
        if isinstance(term, core.Match):
            target = self.local()
            match_compiler.compile_match(self, term, target)
            return routines.load(target)
        if isinstance(term, core.Lam):
            return self._closure([self.parameter(term.var)], term.body)
        if isinstance(term, core.Suspend):
            return self._closure([], term.body)
        if isinstance(term, core.Shape):
            if isinstance(term.body, core.Local) and term.body.var not in self.recursive:
                return self.call(self.unit.constant(without_wires), [self.lookup(term.body.var, owned=False)], None)
            return self.call_runtime(Machine.shape, [self._closure([], term.body, owns=False)], term.span)
        if isinstance(term, core.NoDynLift):
            return self.call_runtime(Machine.without_lifting, [self._closure([], term.body)], term.span)
        raise AssertionError(f"cannot compile {type(term).__name__}")

    def call_outlined(self, term: Term) -> ast.expr:
        part = self.outline(term)
        return self.call(self.unit.constant(part), [routines.pack(self.captures_of(part))], None)

    def _closure(self, parameters: list[str], body: Term, owns: bool = True) -> ast.expr:
        outer, block = self.function, self.block
        inner = self.function = Function(parameters)
        statements: list[ast.stmt] = []
        self.block = statements
        self.depth += 1
        self.deliver(body, None)
        self.depth -= 1
        self.function, self.block = outer, block
        for name, owned in inner.captures.items():
            outer.use(name, owned and owns)
        name = self.local()
        block.append(inner.define(name, statements))
        return routines.load(name)
