"""The structure of a value, as the nodes of a template."""

from __future__ import annotations

from collections.abc import Iterator
from types import FunctionType

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.outcomes.templates import BOOL, WIRE, Tag, TemplateNode
from pq_kernel.circuit.pauli_sums import sum_text
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.core import Constructor
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.observable_values import is_observable, pauli_terms
from pq_kernel.evaluate.values.representation import Value, components, elements, is_data


def nodes_of(value: Value, holes: list[Wire | Condition], readable: bool = False) -> Iterator[TemplateNode]:
    """Each node before its children. What belongs in a hole is added to `holes` as the hole is reached.

    With `readable`, an observable is one node, which has its formula.
    """
    pending = [value]
    while pending:
        part = pending.pop()
        if type(part) is not tuple:
            if isinstance(part, Qubit | Bit | Condition):
                holes.append(part)
            yield atom_node(part)
            continue
        if readable and is_observable(part) and (terms := pauli_terms(part)) is not None:
            yield TemplateNode("text", 0, sum_text(terms))
            continue
        if not is_data(part):
            children = components(part) if part else []
            yield TemplateNode("tuple", len(children))
        elif (items := elements(part)) is not None:
            children = items
            yield TemplateNode("list", len(children), _tag(min(part[0].data.constructors, key=lambda each: each.arity)))
        else:
            children = list(part[1:])
            yield TemplateNode("data", len(children), _tag(part[0]))
        pending += reversed(children)


def _tag(constructor: Constructor) -> Tag:
    data = constructor.data
    origin = f"{data.name} of {data.span.source.name}" if data.span and not data.library else data.name
    return Tag(data.constructors.index(constructor), constructor.name, origin, constructor)


def atom_node(atom: Value) -> TemplateNode:
    if isinstance(atom, Qubit | Bit):
        return WIRE
    if isinstance(atom, Condition):
        return BOOL
    if isinstance(atom, int | float):
        return TemplateNode("bool" if isinstance(atom, bool) else "nat" if isinstance(atom, int) else "real", 0, atom)
    if isinstance(atom, CircuitValue | ChannelValue):
        return TemplateNode("circuit", 0, atom.box.name if isinstance(atom, CircuitValue) else atom.name)
    return TemplateNode("function" if isinstance(atom, FunctionType) else "type")
