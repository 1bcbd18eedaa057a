"""The structure of a result, with a hole for each wire and each Bool that depends on a lift.

A template is a flat list of nodes, each before its children, so that a result nested a million deep can be compared
and hashed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

from pq_kernel.circuit.conditions import Condition

Kind = Literal["wire", "bool", "nat", "real", "tuple", "list", "data", "function", "circuit", "type", "text"]
Order = list[tuple[str, float, str]]


class Tag(NamedTuple):
    """A constructor. Two that share a name are told apart by their `declaration`."""

    position: int  # among the constructors of its type
    name: str
    origin: str = ""  # its type, and where that was declared
    declaration: object = None


class TemplateNode(NamedTuple):
    """`label` is a number's or a Bool's value, a `Tag`, or a circuit's name. A list has the tag of its empty case.

    A hole has no label. The kind `text` is for a result of which only the text around its holes is known.
    """

    kind: Kind
    children: int = 0
    label: Any = None


WIRE, BOOL = TemplateNode("wire"), TemplateNode("bool")
HOLES = (WIRE, BOOL)


class Template:
    def __init__(self, nodes: Iterable[TemplateNode]) -> None:
        self.nodes = tuple(nodes)
        self._hash = hash(self.nodes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Template) and self.nodes == other.nodes

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def outline(self) -> Template:
        """With a hole for every Bool. Two results are one value if they have one outline and the same bits."""
        return Template([BOOL if node.kind == "bool" else node for node in self.nodes])

    @cached_property
    def holes(self) -> int:
        return sum([node in HOLES for node in self.nodes])

    @cached_property
    def order(self) -> Order:
        return order_of(self.nodes)

    @cached_property
    def opaque(self) -> Kind | None:
        """The kind of the first function, circuit or type in it. A template does not say which one that is."""
        return next((node.kind for node in self.nodes if node.kind in ("function", "circuit", "type")), None)

    @cached_property
    def is_only_wires(self) -> bool:
        """Whether it is just wires, in tuples and lists."""
        return all(node.kind in ("wire", "tuple", "list") for node in self.nodes)


def order_of(nodes: Iterable[TemplateNode]) -> Order:
    """Sorts numbers by size, constructors as they were declared, and lists by length and then by their elements."""
    return [_rank(node) for node in nodes]


def _rank(node: TemplateNode) -> tuple[str, float, str]:
    if node.kind == "data":
        return node.kind, node.label.position, node.label.name
    if node.kind in ("wire", "bool", "nat", "real"):
        return node.kind, node.label or 0, ""
    return node.kind, node.children, node.label if isinstance(node.label, str) else ""


def template_around(pieces: Sequence[str | int | Condition]) -> Template:
    """The template of a result that was put together as text, and never was a value. Bare holes make a tuple."""
    holes = [BOOL if isinstance(piece, Condition) else WIRE for piece in pieces if not isinstance(piece, str)]
    if len(pieces) == len(holes) == 1:
        return Template(holes)
    text = "".join([piece if isinstance(piece, str) else "_" for piece in pieces])
    whole = TemplateNode("text", len(holes), text) if text.strip("()[], _") else TemplateNode("tuple", len(holes))
    return Template([whole, *holes])
