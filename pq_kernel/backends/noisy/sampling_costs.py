"""About how many microseconds each way of sampling a noisy segment takes. Nothing is timed, so a choice repeats."""

from __future__ import annotations

import math
from collections.abc import Sequence

from pq_kernel.backends.noisy.noise_channel import Channel
from pq_kernel.backends.noisy.noisy_ops import Evolve, FreshQubit, NoisyOp, Read

_WIDEST = 64  # any wider state costs as much as this, which is too much


def widths(ops: Sequence[NoisyOp], width: int) -> list[int]:
    """How many qubits are alive at each operation, if `width` are before the first."""
    found = []
    for op in ops:
        width += type(op) is FreshQubit
        found.append(width)
        width -= type(op) is Read
    return found


def density_cost(ops: Sequence[NoisyOp], width: int) -> float:
    """For one density matrix. There may be one for each value of the bits, which only the attempt will tell."""
    each = zip(ops, widths(ops, width), strict=True)
    passes = [alive for op, alive in each if type(op) is Read or (type(op) is Evolve and len(op.places) > 1)]
    return 12 * len(ops) + sum([40 + 0.015 * 4.0 ** min(alive, _WIDEST) for alive in passes])


def trajectory_cost(ops: Sequence[NoisyOp], width: int, shots: int) -> float:
    """The states are counted as if shots that have parted were never alike."""
    cost, together, ways = 0.0, 1.0, 1.0  # the share of shots on the usual trajectory, and how many others there are
    for op, alive in zip(ops, widths(ops, width), strict=True):
        size = 2.0 ** min(alive, _WIDEST)
        if isinstance(op, Read):
            cost += 20 + 0.02 * shots
            together, ways = (together / 2, 2 * ways) if alive > 1 else (1.0, 1.0)
        elif isinstance(op, Evolve) and isinstance(op.action, Channel):
            channel = op.action.unravelling
            events = shots * channel.rate
            cost += 5 + 0.5 * events + min(events, 3 + events * size / 2**17) * 60 + min(events, ways) * size * 0.02
            together, ways = together * (1 - channel.rate), min(ways * (1 + len(channel.operators)), shots)
        elif isinstance(op, Evolve):
            cost += 15 + min(1 + shots * (1 - together), ways) * size * 0.002
        ways = min(ways, shots)
    return cost


def bit_cost(ops: Sequence[NoisyOp], shots: int) -> float:
    return len(ops) * (8 + shots / 5000)


def frame_cost(ops: Sequence[NoisyOp], partings: int, width: int, shots: int) -> float:
    """`partings` counts the conditional gates that are not Pauli gates, each of which may double the cohorts."""
    cohorts = min(shots, 2.0 ** min(partings, _WIDEST))
    return len(ops) * (3 + shots / 5000) + cohorts * partings * (150 + width * math.sqrt(width))
