"""A value as the leaf of a tree."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from types import FunctionType

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.shapes import BOOL, WIRE, Node, Shape, Tag
from pq_kernel.circuit.trees import Leaf
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.evaluate.boxing import Channel, Circuit
from pq_kernel.evaluate.printing import pieces, type_text
from pq_kernel.evaluate.values import Value, components, elements, is_data
from pq_kernel.limits import Limits
from pq_kernel.typecheck.core import Constructor


def leaf_of(value: Value, limits: Limits, names: Mapping[int, str], first_names: Mapping[int, str]) -> Leaf:
    return Leaf(pieces(value, limits), names, type_text(value), first_names, partial(shape_of, value))


def shape_of(value: Value) -> Shape:
    return Shape(_nodes(value))


def _nodes(value: Value) -> Iterator[Node]:
    pending = [value]
    while pending:
        part = pending.pop()
        if type(part) is not tuple:
            yield atom_node(part)
            continue
        if not is_data(part):
            children = components(part) if part else []
            yield Node("tuple", len(children))
        elif (items := elements(part)) is not None:
            children = items
            yield Node("list", len(children), _tag(min(part[0].data.constructors, key=lambda each: each.arity)))
        else:
            children = list(part[1:])
            yield Node("data", len(children), _tag(part[0]))
        pending += reversed(children)


def _tag(constructor: Constructor) -> Tag:
    return Tag(constructor.data.constructors.index(constructor), constructor.name, constructor)


def atom_node(atom: Value) -> Node:
    if isinstance(atom, Qubit | Bit):
        return WIRE
    if isinstance(atom, Condition):
        return BOOL
    if isinstance(atom, int | float):
        return Node("bool" if isinstance(atom, bool) else "nat" if isinstance(atom, int) else "real", 0, atom)
    if isinstance(atom, Circuit | Channel):
        return Node("circuit", 0, atom.box.name if isinstance(atom, Circuit) else atom.name)
    return Node("function" if isinstance(atom, FunctionType) else "type")
