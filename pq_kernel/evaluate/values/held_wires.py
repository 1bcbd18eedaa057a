"""The wires that a value holds, counted as often as it holds them."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from types import FunctionType

from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.host.generated_code import positional_defaults, unit_of


def held(value: Value) -> list[Wire]:
    """In data and in closures, from left to right. The wires of a part that is shared come again at the end."""
    return [value] if type(value) is Qubit else _with_repeats(value, positional_defaults)


def surely_held(value: Value) -> list[Wire]:
    """Without the wires that a closure reads only inside a match.

    Given `x : b {Unit} {Qubit}`, the closure `\\() -> if b then () else x` captures `x` but never owns a qubit.
    """
    return _with_repeats(value, _always_read)


def _with_repeats(value: Value, inside: Callable[[FunctionType], Sequence[Value]]) -> list[Wire]:
    wires, shared = _walk([value], inside)
    return wires + _walk(shared, inside)[0] if wires and shared else wires


def _walk(pending: list[Value], inside: Callable[[FunctionType], Sequence[Value]]) -> tuple[list[Wire], list[Value]]:
    """The wires, and the parts that were met again. Those are not entered, since sharing can be exponential."""
    wires, shared, seen = [], [], set()
    while pending:
        part = pending.pop()
        kind = type(part)
        if kind is Qubit or kind is Bit:
            wires.append(part)
        elif kind is tuple or kind is FunctionType:
            if id(part) in seen:
                shared.append(part)
            else:
                seen.add(id(part))
                pending += (part if kind is tuple else inside(part))[::-1]
    return wires, shared


def _always_read(function: FunctionType) -> Sequence[Value]:
    unit, captured = unit_of(function), positional_defaults(function)
    if unit is None or not captured:
        return captured
    functions = (node for node in ast.walk(unit.definition) if isinstance(node, ast.FunctionDef))
    definition = next(node for node in functions if node.name == function.__name__)
    read = _read_outside_matches(definition)
    parameters = definition.args.args[-len(captured) :]
    return [value for parameter, value in zip(parameters, captured, strict=True) if parameter.arg in read]


def _read_outside_matches(function: ast.FunctionDef) -> set[str]:
    read: set[str] = set()
    for statement in function.body:
        if isinstance(statement, ast.FunctionDef):
            read |= _read_outside_matches(statement)
        elif not isinstance(statement, ast.If):
            read |= {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
    return read
