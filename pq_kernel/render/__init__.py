"""Pictures of circuits, results and states, as text, SVG and matplotlib figures. It knows `circuit/`, not the language.

Start at `picture.py`, whose `Picture` every drawing function returns. `diagrams/` draws circuits, `charts/` histograms
and matrices, and `states/` quantum states. They share `canvas/`, for vector drawings, and `notation/`, for numbers and
text.
"""
