"""Pictures of counts, probabilities and matrices.

Start at `histograms.py` or `matrices.py`. Each has its text form, and a `_scene` module beside it has the vector form.
"""
