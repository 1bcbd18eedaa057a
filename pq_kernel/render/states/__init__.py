"""Pictures of quantum states: kets, amplitude bars, Bloch spheres, and the state after each gate.

Start at `state_pictures.py`, which also has the text forms. `drawn_state.py` works out what is worth showing of a
state, and `state_scenes.py` and `bloch.py` draw it on a canvas.
"""
