"""States for the picture tests."""

import math

import numpy as np

HALF = math.sqrt(0.5)


def random_state(qubits, seed=0):
    rng = np.random.default_rng(seed)
    vector = rng.normal(size=2**qubits) + 1j * rng.normal(size=2**qubits)
    return vector / np.linalg.norm(vector)
