"""Circuits to and from other tools: Cirq, its JSON, and OpenQASM 3.

Start at `export.py`. `lowering.py` turns a tree into a flat `listing.py`, which `qasm.py` and `cirq_export.py` write
out, and `readout.py` turns measured bits back into results. `cirq_import.py` goes the other way.
"""
