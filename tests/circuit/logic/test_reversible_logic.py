"""Circuits of random networks, run on every input at once and compared with the network's own truth tables."""

import random

import pytest

from pq_kernel.circuit.logic.logic_network import LogicNetwork
from pq_kernel.circuit.logic.reversible_logic import _NetworkCircuit

INPUTS = 6
ALL_ROWS = 2**2**INPUTS - 1
COLUMNS = [sum((row >> index & 1) << row for row in range(2**INPUTS)) for index in range(INPUTS)]


def random_network(dice):
    """Two outputs, each as a signal and as a column of the truth table."""
    network = LogicNetwork(INPUTS)
    pool = [(network.input(index), column) for index, column in enumerate(COLUMNS)] + [(1, ALL_ROWS)]
    for _ in range(dice.randrange(1, 25)):
        (a, x), (b, y), (c, z) = pool[-1], dice.choice(pool), dice.choice(pool)
        match dice.randrange(5):
            case 0:
                pool.append((network.shortened(a ^ b ^ c), x ^ y ^ z))
            case 1:
                pool.append((network.both(a, b), x & y))
            case 2:
                pool.append((network.both(b, c, a), y & z ^ x))
            case 3:
                pool.append((network.majority(a, b, c), x & y | y & z | x & z))
            case _:
                pool.append((network.choice(b, a, c), y & x | ~y & z))
    return network, [pool[-1], dice.choice(pool)]


@pytest.mark.parametrize("reuses", [False, True])
def test_only_the_targets_change(reuses):
    dice = random.Random(3)
    for _ in range(1_000):
        network, outputs = random_network(dice)
        logic = _NetworkCircuit(network, [signal for signal, _ in outputs], reuses).logic
        lines = [*COLUMNS, 0, 0, *[0] * logic.ancillas]
        for target, controls in logic.flips:
            fires = ALL_ROWS
            for line, value in controls:
                assert line != target
                fires &= lines[line] if value else ~lines[line]
            lines[target] ^= fires
        assert lines == [*COLUMNS, *[column for _, column in outputs], *[0] * logic.ancillas]
