"""Resolution-free drawings: a list of shapes, written as SVG or handed to matplotlib."""
