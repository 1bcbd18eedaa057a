"""A long file is a compiler's output, and repeats itself. Each run of gates that recurs is checked only once."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Callable, Sequence

from pq_kernel.openqasm.generated_text import LetBinding, tupled

_FEWEST_BINDINGS = 2_000  # a shorter body checks in under a second, and reads better as it is
_WINDOW, _USUAL_RUN, _SHORTEST_RUN, _LONGEST_RUN = 6, 32, 8, 256


def with_shared_runs(
    bindings: list[LetBinding], define: Callable[[Sequence[str], list[LetBinding]], str]
) -> list[LetBinding]:
    """`define` declares a function of some qubits with the given body, and returns its name."""
    if len(bindings) < _FEWEST_BINDINGS:
        return bindings
    runs = _runs(bindings)
    keys = [tuple(each.value for each in run) for run in runs]
    counts = Counter(keys)
    calls: dict[tuple[str, ...], tuple[str, str]] = {}
    result = []
    for run, key in zip(runs, keys, strict=True):
        if len(run) < _SHORTEST_RUN or counts[key] == 1:
            result += run
            continue
        if key not in calls:
            qubits = sorted({qubit for each in run for qubit in each.gate_on})
            calls[key] = tupled(qubits), f"{define(qubits, run)} {tupled(qubits)}"
        result.append(LetBinding(*calls[key], run[0].origin))
    return result


def _runs(bindings: list[LetBinding]) -> list[list[LetBinding]]:
    """Where a run ends depends only on its last few gates, so equal stretches are cut alike wherever they start."""
    runs: list[list[LetBinding]] = [[]]
    for binding in bindings:
        run = runs[-1]
        if not binding.gate_on:
            runs += [[binding], []]
            continue
        run.append(binding)
        if len(run) >= _SHORTEST_RUN:
            window = "".join([each.value for each in run[-_WINDOW:]])
            if len(run) == _LONGEST_RUN or zlib.crc32(window.encode()) % _USUAL_RUN == 0:
                runs.append([])
    return runs
