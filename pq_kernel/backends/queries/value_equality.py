"""When two results are the same value. They are compared by their structure, never by their text."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from pq_kernel.backends.queries.channel_errors import IncomparableResult
from pq_kernel.circuit.outcomes.templates import Tag, TemplateNode
from pq_kernel.circuit.trees import Tree

_ROUNDING = Fraction(1, 10**12)  # relative
_NUMBERS = ("nat", "real", "wire")  # a measured wire is the number 0 or 1


def same_value(first: Sequence[TemplateNode], second: Sequence[TemplateNode], within: float) -> bool:
    """For values without functions, circuits, types or holes. Reals may be off by `within`."""
    return len(first) == len(second) and all(_same_node(*pair, within) for pair in zip(first, second, strict=True))


def _same_node(first: TemplateNode, second: TemplateNode, within: float) -> bool:
    if first == second:
        return True
    if first.kind in _NUMBERS and second.kind in _NUMBERS and None not in (first.label, second.label):
        one, other = Fraction(first.label), Fraction(second.label)
        slack = max(Fraction(within), _ROUNDING * abs(one)) if "real" in (first.kind, second.kind) else 0
        return abs(one - other) <= slack
    if first.kind == second.kind == "list" and first.children == second.children:
        return _written_alike(first.label, second.label)
    return False


def _written_alike(*empty_cases: Tag) -> bool:
    """`[1, 2]` is a Vec of the prelude, and is also how any other sequence is written down."""
    return any(tag.name == "VNil" and getattr(tag.declaration, "library", False) for tag in empty_cases)


class ValueNumbers:
    """Gives equal values one number. Circuits in them are equal if `same_circuit` says so."""

    def __init__(self, within: float, same_circuit: Callable[[Tree, Tree], bool]) -> None:
        self._within = within
        self._same_circuit = same_circuit
        self._numbers: dict[tuple[TemplateNode, ...], int] = {}
        self._alike: dict[tuple[TemplateNode, ...], list[tuple[TemplateNode, ...]]] = {}  # one value for each number

    def number(self, nodes: tuple[TemplateNode, ...]) -> int:
        if nodes not in self._numbers:
            candidates = self._alike.setdefault(tuple([_roughly(node) for node in nodes]), [])
            twin = next((other for other in candidates if all(map(self._same, nodes, other))), None)
            if twin is None:
                candidates.append(nodes)
            self._numbers[nodes] = len(self._numbers) if twin is None else self._numbers[twin]
        return self._numbers[nodes]

    def _same(self, first: TemplateNode, second: TemplateNode) -> bool:
        if first.kind == "circuit":
            return first.label is second.label or self._same_circuit(first.label, second.label)
        return _same_node(first, second, self._within)


def _roughly(node: TemplateNode) -> TemplateNode:
    """Equal for nodes that may turn out to be the same."""
    is_unknown = not isinstance(node.label, Tree) if node.kind == "circuit" else node.label is None
    if node.kind in ("function", "circuit", "type") and is_unknown:
        raise IncomparableResult(node.kind).error()
    if node.kind == "wire" and node.label is not None:
        return node._replace(kind="nat")
    return node._replace(label=None) if node.kind in ("real", "list", "circuit") else node
