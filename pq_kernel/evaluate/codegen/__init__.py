"""The compiler: core terms to Python functions."""
