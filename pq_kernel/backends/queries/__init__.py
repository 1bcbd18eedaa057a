"""The questions that a simulator answers about a tree, one to a module.

`probabilities.py` is the shortest to start with, and `sample.py` is `:run`. `equivalence.py` has three helpers:
`channels.py`, `correlations.py` and `value_equality.py`.
"""
