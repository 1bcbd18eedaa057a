"""What the shots of one pass through the tree have in common."""

from __future__ import annotations

from pq_kernel.backends.engine.simulation_errors import BranchesExceedMemory
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.shot_records import ShotRecords
from pq_kernel.backends.simulators import simulator_selection


class ShotPass:
    """A run of more shots than fit at once makes several passes. `done` of its `total` came before this one."""

    def __init__(self, shots: int, done: int, total: int, rng: np.random.Generator, budget: WorkBudget) -> None:
        self.records = ShotRecords(shots)
        self.rng = rng
        self.held = 0  # bytes of the states that wait at forks
        self._done, self._total, self._budget = float(done), total, budget

    def report(self, work: float, shots: float) -> None:
        """`work` is in microseconds. A shot counts bit by bit, as it goes through its last segment."""
        self._done += shots
        self._budget.status = ("shots", min(int(self._done), self._total - 1), self._total)
        self._budget.spend(work)

    def check_memory(self, held: int, width: int) -> None:
        if held + self.held > simulator_selection.memory():
            raise BranchesExceedMemory(width).error()
