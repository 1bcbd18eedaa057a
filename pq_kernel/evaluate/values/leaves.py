"""A value as the leaf of a tree."""

from __future__ import annotations

from collections.abc import Mapping

from pq_kernel.circuit.outcomes.templates import Template
from pq_kernel.circuit.trees import Leaf
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.evaluate.values.template_nodes import nodes_of
from pq_kernel.evaluate.values.value_printer import pieces, type_text
from pq_kernel.limits import Limits


def leaf_of(value: Value, limits: Limits, names: Mapping[int, str], first_names: Mapping[int, str]) -> Leaf:
    return Leaf(pieces(value, limits), names, type_text(value), first_names, lambda: template_of(value))


def template_of(value: Value) -> Template:
    return Template(nodes_of(value, []))
