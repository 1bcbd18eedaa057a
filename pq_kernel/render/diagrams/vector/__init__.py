"""Paints a circuit's layout on a canvas. Start at `vector_tree.py`, which calls `vector_panel.py` for each branch."""
