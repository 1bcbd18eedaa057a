"""Small adapters that give Cirq, qsim and Stim one interface. Each is imported only when it is to run."""

from pq_kernel.host.loader import load

load("numpy")  # like Cirq, it does not survive an interrupted import
