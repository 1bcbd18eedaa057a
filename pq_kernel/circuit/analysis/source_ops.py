"""The operations that the program wrote, behind those of the rejoined form.

If-conversion of a match adds swaps, spare qubits and flips, and makes some operations on every branch that the program
makes on one. Counting those would describe a circuit that nobody wrote. So the first operation that comes of a match
remembers its arms, for whatever has to describe the program.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

from pq_kernel.circuit.ops import Arms, Conditional, Op


def mark_rejoined(ops: list[Op], start: int, arms: Arms) -> None:
    """The operations from `start` on stand for the arms."""
    if start < len(ops):
        first = ops[start] = copy(ops[start])  # it may be an operation of an arm, and begin a match there
        first.arms = arms._replace(length=len(ops) - start)


def split_at_matches(ops: Sequence[Op]) -> list[tuple[Arms | None, Sequence[Op]]]:
    """The operations in runs: those that stand for a match, with its arms, and those between, which are as written."""
    found: list[tuple[Arms | None, Sequence[Op]]] = []
    done = 0
    for index in [index for index, op in enumerate(ops) if type(op) is Conditional or hasattr(op, "arms")]:
        if index >= done:
            op = ops[index]
            arms = getattr(op, "arms", None)
            if arms is None:
                assert isinstance(op, Conditional)
                arms = Arms(op.condition, op.ops)
            if index > done:
                found.append((None, ops[done:index]))
            done = index + arms.length
            found.append((arms, ops[index:done]))
    return [*found, (None, ops[done:])] if done < len(ops) else found
