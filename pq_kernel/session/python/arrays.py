"""Counts and probabilities as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from pq_kernel.circuit.outcomes.outcome_keys import Outcome
from pq_kernel.circuit.outcomes.templates import Template, TemplateNode
from pq_kernel.errors import PQError
from pq_kernel.host.loader import load
from pq_kernel.session.session_wording import one_line

_LONGEST_ARRAY = 1 << 26
_DIGITS = ("wire", "bool", "nat")
_HINT = "Read the dictionary instead. Each of its keys has a `.value` and `.bits`."


def bit_rows(keys: Iterable[str]) -> list[list[int]]:
    """The wires, Bools, and Nats that are 0 or 1, of outcomes which differ in nothing else."""
    outcomes = _outcomes(keys)
    by_shape = {outcome.template: outcome for outcome in outcomes}
    by_frame = {_frame(shape, outcome): outcome for shape, outcome in by_shape.items()}
    if len(by_frame) > 1:
        first, second = [one_line(outcome) for outcome in list(by_frame.values())[:2]]
        message = f"the outcomes `{first}` and `{second}` are not rows of bits of one shape"
        raise PQError("type", message, hint=_HINT)
    return [[int(node.label) for node in outcome.nodes if node.kind in _DIGITS] for outcome in outcomes]


def _frame(shape: Template, example: str) -> Template:
    """What is left of a shape without its bits."""
    if shape.nodes[0].kind == "text":
        raise PQError("type", f"only the text of the outcome `{one_line(example)}` was kept, so its bits are not known")
    if any(node.kind == "real" or (node.kind == "nat" and node.label > 1) for node in shape.nodes):
        raise PQError("type", f"the outcome `{one_line(example)}` holds a number that is not a bit", hint=_HINT)
    return Template([TemplateNode(node.kind) if node.kind in _DIGITS else node for node in shape.nodes])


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
        hint = "Read the dictionary instead, which holds only the outcomes that occur."
        raise PQError("limit", f"an array of every outcome would have more than {_LONGEST_ARRAY:,} entries", hint=hint)
    numpy = load("numpy")
    values = numpy.array(list(weights.values()))
    array = numpy.zeros(size, values.dtype)
    array[places] = values
    return array


def _outcomes(keys: Iterable[str]) -> list[Outcome]:
    outcomes = []
    for key in keys:
        if not isinstance(key, Outcome):
            raise PQError("type", f"the key {key!r} was added by hand, so it has no bits")
        outcomes.append(key)
    return outcomes
