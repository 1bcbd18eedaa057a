"""Outcomes: the keys of counts and probabilities."""

from __future__ import annotations

from typing import Any, NamedTuple

from pq_kernel.circuit.circuit_errors import OpaqueOutcome, TextOnlyOutcome
from pq_kernel.circuit.outcomes.templates import HOLES, Order, Template, TemplateNode, order_of


class Data(NamedTuple):
    """A constructor with its fields, such as `Data("Just", (3,))`."""

    constructor: str
    fields: tuple[object, ...] = ()


class Outcome(str):
    """A measured result. It is the string that the result prints as, and also offers its `value` and its `bits`."""

    __slots__ = ("filling", "template")
    template: Template
    filling: int  # a bit for each hole of the template, the first the most significant

    @property
    def nodes(self) -> list[TemplateNode]:
        """The template's nodes, with each hole's bit as its label."""
        digits = iter(format(self.filling, f"0{self.template.holes}b"))
        return [_FILLED[node.kind, next(digits)] if node in HOLES else node for node in self.template.nodes]

    @property
    def bits(self) -> tuple[int, ...]:
        """Its measured wires and its Bools, from left to right, each as 0 or 1."""
        return tuple([int(node.label) for node in self.nodes if node.kind in ("wire", "bool")])

    @property
    def value(self) -> Any:
        """What `Session.value` gives, with each measured wire as 0 or 1."""
        done: list[Any] = []
        for node in reversed(self.nodes):
            done.append(_assembled(node, [done.pop() for _ in range(node.children)]))
        return done[0]

    @property
    def identity(self) -> tuple[Template, tuple[int, ...]]:
        """Equal for two outcomes just when they are one value, however they are labelled."""
        return self.template.outline, self.bits

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)  # so that stored results open without this package

    def __copy__(self) -> Outcome:
        return self

    def __deepcopy__(self, memo: object) -> Outcome:
        return self


_FILLED = {
    (hole.kind, str(bit)): hole._replace(label=bool(bit) if hole.kind == "bool" else bit)
    for hole in HOLES
    for bit in (0, 1)
}


def outcome(text: str, template: Template, filling: int = 0) -> Outcome:
    made = Outcome(text)
    made.template, made.filling = template, filling
    return made


def in_order(label: str) -> Order:
    """Sorts outcomes by their values. Any other label goes by its length first, which puts 2 before 10."""
    return order_of(label.nodes) if isinstance(label, Outcome) else [("text", len(label), label)]


def roughly_in_order(label: str) -> tuple[Order, int]:
    """Like `in_order`, but by template before bits. That is quick enough to choose among a million outcomes."""
    return (label.template.order, label.filling) if isinstance(label, Outcome) else (in_order(label), 0)


def _assembled(node: TemplateNode, children: list[Any]) -> Any:
    match node.kind:
        case "tuple":
            return tuple(children)
        case "list":
            return children
        case "data":
            return Data(node.label.name, tuple(children))
        case "function" | "circuit" | "type":
            raise OpaqueOutcome(node.kind).error()
        case "text":
            raise TextOnlyOutcome().error()
    return node.label
