"""The one walk through a tree that sampling, exact probabilities, states and comparisons share."""

from pq_kernel.host.loader import load

load("numpy")  # like Cirq, it does not survive an interrupted import
