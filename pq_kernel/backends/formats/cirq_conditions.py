"""A classical control of Cirq's, as a condition on the bits that have been measured."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Any

from pq_kernel.backends.formats.cirq_import_errors import CirqConditionTooWide, CirqKeyNotMeasured
from pq_kernel.circuit.conditions import Condition, constant, ite, variable
from pq_kernel.circuit.wires import Bit

_MOST_BITS = 12  # Cirq is asked about every setting of them


def condition_of(cirq: Any, control: Any, records: Mapping[Any, Sequence[Sequence[Bit]]], name: str) -> Condition:
    """`records` has, for each key, the bits of each measurement under it so far."""
    read = {}
    for key in control.keys:
        try:
            read[key] = records[key][getattr(control, "index", -1)]
        except LookupError:
            raise CirqKeyNotMeasured(name, str(key)).error() from None
    bits = sorted({bit for record in read.values() for bit in record})
    if type(control) is cirq.KeyCondition:
        return reduce(or_, map(variable, bits))
    if len(bits) > _MOST_BITS:
        raise CirqConditionTooWide(name, str(control), _MOST_BITS).error()

    def given(values: dict[Bit, int]) -> Condition:
        if len(values) < len(bits):
            bit = bits[len(values)]
            return ite(variable(bit), given({**values, bit: 1}), given({**values, bit: 0}))
        store = cirq.ClassicalDataDictionaryStore()
        for key, record in read.items():
            for _ in records[key]:
                store.record_measurement(key, [values[bit] for bit in record], cirq.LineQubit.range(len(record)))
        return constant(bool(control.resolve(store)))

    return given({})
