"""A Cirq circuit with symbols, as a function from Reals to a circuit."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.evaluate.runtime.arithmetic import on_reals
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.circuit_values import CircuitValue
from pq_kernel.evaluate.values.representation import Value, tuple_of

if TYPE_CHECKING:
    from pq_kernel.backends.formats.cirq_import import CircuitFamily


def taking_symbols(machine: Machine, family: CircuitFamily, given: tuple[float, ...] = ()) -> Value:
    """A function of the symbols that are still to be given."""

    def circuit(*values: float) -> Value:
        box = family.at(values)
        return CircuitValue(box, tuple_of(box.inputs), tuple_of(box.outputs))

    if len(given) == len(family.symbols):
        return on_reals(machine, circuit, given)
    return lambda value: taking_symbols(machine, family, (*given, value))
