"""What a walk tells the planner, and the exception by which the planner asks for the walk to start again."""

from __future__ import annotations

from collections.abc import Container, Iterable
from typing import NamedTuple

from pq_kernel.backends.simulators.operators import OperatorCache


class PlanOptions(NamedTuple):
    lazy: bool  # qubits stay in the record until a gate may put them in superposition
    noisy: bool
    reads_out: bool  # the caller will measure the result's wires, rather than look at the state
    must_keep: Container[int] | None  # if given, any other bit may be forgotten on the guess that it is not read again
    operators: OperatorCache


class ForgottenBitNeeded(Exception):
    """A bit that was forgotten on a guess is read after all. The walk must start again and keep `wires`."""

    def __init__(self, wires: Iterable[int]) -> None:
        self.wires = set(wires)
