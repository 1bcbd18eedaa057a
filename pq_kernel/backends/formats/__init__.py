"""Circuits to and from other tools: Cirq, its JSON, and OpenQASM 3."""
