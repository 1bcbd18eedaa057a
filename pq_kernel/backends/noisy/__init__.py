"""Sampling noise without a density matrix: every shot has errors of its own, and many shots advance together.

`shot_walk` takes the shots through the tree. A segment's plan becomes `noisy_ops`, which run on Stim's Pauli frames
(`pauli_frames`) or on state vectors (`trajectories`). `sampling_costs` says which is cheaper.
"""
