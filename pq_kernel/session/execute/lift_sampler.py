"""`:set lifting sample`: each dynamic lift really measures, and the circuit goes on along that outcome alone.

The simulator is imported at the first such lift, so that a session starts without it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.session.state.cell_history import CellHistory
from pq_kernel.session.state.settings import Settings

if TYPE_CHECKING:
    from pq_kernel.circuit.trees import Tree


class LiftSampler:
    """Picks the outcomes of one statement's lifts, taking any that are `given` first.

    Each draw depends on the seed and on how many came before it in this circuit, and on nothing else. So previews,
    failed cells and `:undo` do not shift later outcomes. With no seed it depends on `draws`, which a statement keeps
    until its own cell is run again. Catching up then gives the same outcome wherever the odds are the same, and never
    one that an edit has made impossible.
    """

    def __init__(self, settings: Settings, earlier: int, given: list[bool], history: CellHistory, draws: str) -> None:
        self._draws = draws
        self._history = history
        self._settings = settings
        self._earlier = earlier
        self._given = given
        self.outcomes: list[bool] = []

    def __call__(self, so_far: Tree) -> bool:
        outcome = self._given.pop(0) if self._given else self._measure(so_far)
        self.outcomes.append(outcome)
        return outcome

    def _measure(self, so_far: Tree) -> bool:
        from random import Random

        from pq_kernel.backends.queries.sampled_path import SampledPathSimulator

        seed, drawn = self._settings.seed, len(self.outcomes)
        generator = Random(f"{self._draws}/{drawn}" if seed is None else f"{seed}/{self._earlier + drawn}")
        simulator = self._history.lift_simulator = self._history.lift_simulator or SampledPathSimulator()
        return generator.random() >= simulator.chance_of_zero(so_far.rejoined(), self._settings.limits)


def sampler_for(
    settings: Settings, earlier: int, given: list[bool], history: CellHistory, draws: str
) -> LiftSampler | None:
    return LiftSampler(settings, earlier, given, history, draws) if settings.lifting == "sample" else None
