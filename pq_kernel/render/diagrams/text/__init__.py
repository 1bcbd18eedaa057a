"""Paints a circuit's layout in characters. Start at `text_tree.py`, which calls `text_panel.py` for each branch."""
