"""One diagnostic for each kind of mistake, grouped by topic. They hold places and text, and never a solver."""
