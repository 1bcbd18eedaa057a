"""How numbers and text are written in every kind of picture.

`reals.py` and `amplitudes.py` recognise exact values such as π/4 and 1/√2. `terminal_text.py` measures, cuts and wraps
text.
"""
