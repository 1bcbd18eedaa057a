"""Vector drawings that know nothing of circuits. Start at `scene.py`.

A `Scene` is a list of marks. `svg.py` writes it as SVG and `figure.py` hands it to matplotlib, for PNG and PDF. Text is
set by `typesetting.py` from the outlines in `fonts.py`, so its size is known before anything is painted.
"""
