"""Turning the functions and circuits inside a result into something that a simulator can compare.

A plain function is called once, so all that it does shows when it is given half of an entangled pair for each wire that
it takes: it is replaced by the other halves and its result. A circuit or a `!` value can be run many times, so it
stays, and is compared as a channel of its own.
"""

from __future__ import annotations

from types import FunctionType

from pq_kernel.circuit.gates.gate_table import MEAS, TABLE, Gate
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.codegen.code_cache import CodeCache
from pq_kernel.evaluate.errors.value_errors import FunctionNotComparable, LiftedPartNotComparable, TypeNotComparable
from pq_kernel.evaluate.program import actions
from pq_kernel.evaluate.program.preview import is_symbolic
from pq_kernel.evaluate.runtime import boxing
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.representation import OtherType, Value, WireType, atoms, is_data, wires_of, with_wires
from pq_kernel.source import Span
from pq_kernel.typecheck.type_views import TypeView

_OPAQUE = (FunctionType, CircuitValue, ChannelValue, WireType, OtherType)


class ReusablePart(ChannelValue):
    """A circuit, a channel or a `!` value in a result, with the type of what it gives."""

    __slots__ = ("gives", "original")

    def __init__(self, original: Value, gives: TypeView) -> None:
        self.original, self.gives = original, gives
        if isinstance(original, ChannelValue):
            super().__init__(original.function, original.input, original.input_names, original.name, None, None)
        elif isinstance(original, CircuitValue):
            super().__init__(None, original.input, original.box.names, original.box.name, None, None)
        else:
            super().__init__(None, (), {}, "", None, None)


class Prober:
    """`span` is the expression whose result it is."""

    def __init__(self, code_cache: CodeCache, span: Span) -> None:
        self._code_cache = code_cache
        self._span = span
        self.has_called = False

    def probed(self, value: Value, type: TypeView) -> Value:
        if not any(isinstance(atom, _OPAQUE) for atom in atoms(value)):
            return value
        if isinstance(value, tuple):
            start, types = (1, type.fields(value[0])) if is_data(value) else (0, type.halves())
            return (*value[:start], *[self.probed(*part) for part in zip(value[start:], types, strict=True)])
        if isinstance(value, CircuitValue | ChannelValue):
            return self._reusable(value, type.output())
        if not isinstance(value, FunctionType):
            return self._type(value)
        if (forced := type.forced()) is not None:
            return self._reusable(value, forced)
        if (function := type.on_wires()) is None:
            raise FunctionNotComparable(self._span).error()
        wire_type = actions.showing(self._code_cache, function[0]).action(())
        argument = boxing.fresh(self._code_cache.machine, wire_type)
        partners = with_wires(argument, [self._entangled(wire) for wire in wires_of(argument)])
        self.has_called = True
        return partners, self.probed(value(argument), function[1])

    def _reusable(self, value: Value, gives: TypeView) -> ReusablePart:
        if is_symbolic(value):
            raise LiftedPartNotComparable(self._span, isinstance(value, FunctionType)).error()
        return ReusablePart(value, gives)

    def _type(self, value: Value) -> Value:
        if type_key(value) is None:
            raise TypeNotComparable(self._span).error()
        return value

    def _entangled(self, wire: Wire) -> Wire:
        """Starts the wire, and gives a new one that is entangled with it, or for a bit equal to it."""
        machine = self._code_cache.machine
        pair = Qubit(machine.builder.fresh()), Qubit(wire)
        for name, wires in (("Init0", pair[:1]), ("Init0", pair[1:]), ("H", pair[:1]), ("CNOT", pair)):
            machine.record(Apply(Gate(TABLE[name]), wires))
        for qubit in pair if isinstance(wire, Bit) else ():
            machine.record(Apply(Gate(MEAS), (qubit,)))
        return type(wire)(pair[0])


def type_key(type: Value) -> tuple[object, ...] | None:
    """Equal for equal types. None for a type of which too little is kept at run time."""
    key: list[object] = []
    pending = [type]
    while pending:
        part = pending.pop()
        if isinstance(part, WireType):
            key += (part.data, len(part.arguments))
            pending += part.arguments
        elif isinstance(part, tuple):
            key.append(("tuple", len(part)))
            pending += part
        elif isinstance(part, _OPAQUE) or is_symbolic(part):
            return None
        else:
            key.append(part)
    return tuple(key)
