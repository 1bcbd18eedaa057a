"""From a circuit tree to its results. Nothing here knows the language.

Start in `queries/`, which has a module for each question that can be asked of a tree. They are all answered by the
walker in `engine/`, which leaves the amplitudes to Stim, Cirq and qsim through the adapters in `simulators/`.
`formats/` writes a tree out for other tools and reads their circuits in, and `devices/` runs one on hardware.
"""
