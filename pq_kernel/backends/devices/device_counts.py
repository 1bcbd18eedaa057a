"""Counts from a device, as a result."""

from __future__ import annotations

from collections import Counter

from pq_kernel.backends.formats.export import Experiment
from pq_kernel.backends.result_types import RunResult


def report(
    counts: Counter[str], backend: str, *notes: str, job_id: str | None = None, fidelity: float | None = None
) -> RunResult:
    seen = {outcome: times for outcome, times in sorted(counts.items()) if times}
    return RunResult(seen, backend, counts.total(), notes, job_id, fidelity)


def without_running(experiment: Experiment, backend: str, shots: int) -> RunResult:
    """The result of a circuit with nothing to measure."""
    note = "The result depends on no qubit, so nothing was run."
    return report(Counter({experiment.readout.outcome({}): shots}), backend, note)
