"""Values to and from Python's."""

from __future__ import annotations

import math
from collections.abc import Sequence

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.outcomes.outcome_keys import Data
from pq_kernel.core import Constructor
from pq_kernel.evaluate.errors import value_errors
from pq_kernel.evaluate.values.circuit_values import CircuitValue
from pq_kernel.evaluate.values.representation import Value, components, elements, is_data, tuple_of, wires_of
from pq_kernel.evaluate.values.template_nodes import atom_node
from pq_kernel.evaluate.values.value_printer import type_text

_MAX_NESTING = 50


def to_python(value: Value) -> object:
    if wires_of(value, closures=True):
        raise value_errors.WiresHaveNoPythonValue().error()
    done: dict[int, object] = {}
    pending = [(value, _parts(value), list[object]())]
    while True:
        whole, parts, converted = pending[-1]
        if len(converted) < len(parts):
            part = parts[len(converted)]
            if id(part) in done:
                converted.append(done[id(part)])
            else:
                pending.append((part, _parts(part), []))
            continue
        pending.pop()
        done[id(whole)] = _assembled(whole, converted)
        if not pending:
            return done[id(whole)]


def _parts(value: Value) -> Sequence[Value]:
    if type(value) is not tuple or not value:
        return ()
    if not is_data(value):
        return components(value)
    items = elements(value)
    return value[1:] if items is None else items


def _assembled(value: Value, parts: list[object]) -> object:
    if isinstance(value, int | float):
        return value
    if type(value) is not tuple:
        raise value_errors.NoPythonValue(atom_node(value).kind).error()
    if not is_data(value):
        return tuple(parts)
    return Data(value[0].name, tuple(parts)) if elements(value) is None else parts


def from_python(thing: object, vector: tuple[Constructor, Constructor], real: bool = False) -> tuple[str, Value]:
    """The type as text, and the value. `vector` has the constructors of Vec, the empty one first."""
    return _convert(thing, vector, 0, real)


def _convert(
    thing: object, vector: tuple[Constructor, Constructor], depth: int, real: bool = False
) -> tuple[str, Value]:
    """With `real`, whole numbers become Reals."""
    if depth > _MAX_NESTING:
        raise value_errors.PythonValueTooDeep(_MAX_NESTING).error()
    if hasattr(thing, "tolist"):  # NumPy's arrays and scalars
        thing = thing.tolist()
    if isinstance(thing, bool):
        return "Bool", thing
    if isinstance(thing, int) and thing >= 0 and not real:
        return "Nat", int(thing)
    if isinstance(thing, int | float):
        if not abs(thing) < 2**1023 or not math.isfinite(thing):
            raise value_errors.RealNotFinite().error()
        return "Real", float(thing)
    if isinstance(thing, Box):
        input, output = tuple_of(thing.inputs), tuple_of(thing.outputs)
        ends = [" * ".join(map(type_text, wires)) or "Unit" for wires in (thing.inputs, thing.outputs)]
        return f"Circ({ends[0]}, {ends[1]})", CircuitValue(thing, input, output)
    if isinstance(thing, tuple):
        parts = [_convert(part, vector, depth + 1, real) for part in thing]
        return " * ".join(f"({text})" for text, _ in parts) or "Unit", tuple_of([value for _, value in parts])
    if isinstance(thing, list | range):
        items = [_convert(item, vector, depth + 1, real) for item in thing]
        types = list(dict.fromkeys(text for text, _ in items)) or ["Nat"]
        if len(types) > 1 and not real:
            return _convert(thing, vector, depth, real=True)
        if len(types) > 1:
            raise value_errors.MixedPythonList().error()
        value: Value = (vector[0],)
        for _, item in reversed(items):
            value = (vector[1], item, value)
        return f"Vec ({types[0]}) {len(items)}", value
    raise value_errors.UnusablePythonValue(type(thing).__name__).error()
