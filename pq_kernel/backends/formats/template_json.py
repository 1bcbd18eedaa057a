"""Templates as JSON, for the description that a job keeps with it."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from typing import Any

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.outcomes.templates import BOOL, HOLES, WIRE, Tag, Template, TemplateNode, template_around

_ATOMS: dict[type, Any] = {bool: "bool", int: "nat", float: "real"}


def encoded_templates(templates: Sequence[Template]) -> list[list[object]]:
    """A hole is 0 for a wire and 1 for a Bool. Declarations are numbered as they are met."""
    numbers: dict[object, int] = {}

    def encoded(node: TemplateNode) -> object:
        if node in HOLES:
            return HOLES.index(node)
        if isinstance(tag := node.label, Tag):
            return node._replace(label=tag._replace(declaration=numbers.setdefault(tag.declaration, len(numbers))))
        return node._replace(label=hex(node.label)) if node.kind == "nat" else node  # JSON refuses long numbers

    return [[encoded(node) for node in template.nodes] for template in templates]


def decoded_template(stored: Sequence[Any]) -> Template:
    def decoded(kind: Any, children: int, label: Any) -> TemplateNode:
        if kind in ("data", "list"):
            return TemplateNode(kind, children, Tag(*label))
        return TemplateNode(kind, children, int(label, 16) if kind == "nat" else label)

    return Template([HOLES[node] if isinstance(node, int) else decoded(*node) for node in stored])


def recovered_template(pieces: Sequence[str | int | Condition]) -> Template:
    """For a job that stores only text. Tuples and lists of bits and numbers are written as in Python."""
    source = [
        piece if isinstance(piece, str) else "..." if isinstance(piece, Condition) else "None" for piece in pieces
    ]
    try:
        template = Template(_nodes(ast.literal_eval("".join(source))))
    except (ValueError, SyntaxError, KeyError, RecursionError, MemoryError):
        return template_around(pieces)
    # A constructor may be called `None` too.
    return (
        template if template.holes == sum(not isinstance(piece, str) for piece in pieces) else template_around(pieces)
    )


def _nodes(value: object) -> Iterator[TemplateNode]:
    if isinstance(value, tuple | list):
        yield TemplateNode("tuple" if isinstance(value, tuple) else "list", len(value))
        for part in value:
            yield from _nodes(part)
    else:
        yield WIRE if value is None else BOOL if value is ... else TemplateNode(_ATOMS[type(value)], 0, value)
