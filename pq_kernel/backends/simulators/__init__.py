"""Small adapters that give Cirq, qsim and Stim one interface. Each is imported only when it is to run.

Start at `register.py`, the interface. `simulator_selection.py` chooses among the adapters and converts between them.
"""
