"""A session's compiled code."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from pq_kernel.circuit.gates.gate_table import GateSpec
from pq_kernel.core import DataType, Definition, GateDefinition
from pq_kernel.evaluate.codegen.compiler import Compiler
from pq_kernel.evaluate.codegen.gate_calls import spec_of
from pq_kernel.evaluate.ir.routines import Routine
from pq_kernel.evaluate.ir.spines import binders
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.host.recursion import room_to_recurse

_COMPILER_DEPTH = 1_000_000


class CodeCache:
    """Compiles each global when it is first called. All that it holds is cache, so snapshots can share it."""

    def __init__(self) -> None:
        self.machine = Machine(self._maker)
        self._routines: dict[Definition | DataType, Routine] = {}
        self._specs: dict[GateDefinition, GateSpec] = {}

    def routine(self, definition: Definition) -> Routine:
        if definition not in self._routines:
            assert definition.body is not None
            parameters, body = binders(definition.body)
            if definition.library and definition.span is not None:
                self.machine.library_sources.add(definition.span.source)
            self._routines[definition] = Routine(parameters, body, definition.name, definition.span, definition.library)
        return self._routines[definition]

    def spec(self, gate: GateDefinition) -> GateSpec:
        if gate not in self._specs:
            self._specs[gate] = spec_of(gate)
        return self._specs[gate]

    def compiling(self) -> AbstractContextManager[None]:
        """Terms nest as deeply as a vector is long, whatever `max_depth` is."""
        return room_to_recurse(_COMPILER_DEPTH)

    def link(self, routine: Routine) -> Callable[..., Any]:
        if routine.function is None:
            with self.compiling():
                routine.function = Compiler(self, routine).compile()
        return routine.function

    def _maker(self, data: DataType) -> Callable[[], Any]:
        if data not in self._routines:
            assert data.maker is not None
            self._routines[data] = Routine([], data.maker, library=True)
        return self.link(self._routines[data])
