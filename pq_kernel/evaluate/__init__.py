"""Core terms to Python code, and the circuit builder that this code calls."""
