"""Counts and probabilities as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from pq_kernel.circuit.outcomes.outcome_keys import Outcome
from pq_kernel.circuit.outcomes.templates import Template, TemplateNode
from pq_kernel.host.loader import load
from pq_kernel.session.errors.python_interface_errors import (
    KeyAddedByHand,
    OutcomeArrayTooLong,
    OutcomeBitsUnknown,
    OutcomeIsNotBits,
    OutcomesAreNotRows,
)
from pq_kernel.session.session_wording import one_line

_LONGEST_ARRAY = 1 << 26
_DIGITS = ("wire", "bool", "nat")


def bit_rows(keys: Iterable[str]) -> list[list[int]]:
    """The wires, Bools, and Nats that are 0 or 1, of outcomes which differ in nothing else."""
    outcomes = _outcomes(keys)
    by_template = {outcome.template: outcome for outcome in outcomes}
    by_layout = {_without_bits(template, outcome): outcome for template, outcome in by_template.items()}
    if len(by_layout) > 1:
        first, second = [one_line(outcome) for outcome in list(by_layout.values())[:2]]
        raise OutcomesAreNotRows(first, second).error()
    return [[int(node.label) for node in outcome.nodes if node.kind in _DIGITS] for outcome in outcomes]


def _without_bits(template: Template, example: str) -> Template:
    if template.nodes[0].kind == "text":
        raise OutcomeBitsUnknown(one_line(example)).error()
    if any(node.kind == "real" or (node.kind == "nat" and node.label > 1) for node in template.nodes):
        raise OutcomeIsNotBits(one_line(example)).error()
    return Template([TemplateNode(node.kind) if node.kind in _DIGITS else node for node in template.nodes])


def indexed(weights: Mapping[str, float]) -> Any:
    """An outcome's place is the Nat that it is, or the number that its bits spell, the first the most significant."""
    outcomes = _outcomes(weights)
    if all(outcome.template.nodes[0].kind == "nat" for outcome in outcomes):
        places = [outcome.value for outcome in outcomes]
        size = max([1, *places]) + 1
    else:
        rows = bit_rows(outcomes)
        places, size = [int("".join(map(str, [0, *row])), 2) for row in rows], 2 ** len(rows[0])
    if size > _LONGEST_ARRAY:
        raise OutcomeArrayTooLong(_LONGEST_ARRAY).error()
    numpy = load("numpy")
    values = numpy.array(list(weights.values()))
    array = numpy.zeros(size, values.dtype)
    array[places] = values
    return array


def _outcomes(keys: Iterable[str]) -> list[Outcome]:
    outcomes = []
    for key in keys:
        if not isinstance(key, Outcome):
            raise KeyAddedByHand(key).error()
        outcomes.append(key)
    return outcomes
