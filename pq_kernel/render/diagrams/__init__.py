"""Pictures of circuits. Start at `circuit_picture` in `circuit_diagram.py`.

`layout/` decides what is drawn, and in which row and column. The painters in `text/` and `vector/` both read that one
layout, and `captions.py` says in words what it shows and what it leaves out.
"""
