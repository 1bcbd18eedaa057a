"""The one walk through a tree that sampling, exact probabilities, states and comparisons share.

Start at `walker.py`. For each segment, `planner.py` compiles the operations to `instructions.py`, and `ensemble.py`
performs those on every quantum state that has got that far. `weights.py` decides whether a measurement shares out
probability or shots. Three modules choose the order in which branches are taken: `shot_allocation.py` for sampling,
`best_first_search.py` for exact answers, and `likely_leaves.py` for showing a few branches.

Without noise, `sequence_planner.py` lets gates be fused, and `batched_members.py` advances many states at once.
"""
