"""Pictures of circuits.

A tree becomes `branches`; each branch's operations become `steps` (by `walk`), cut to a `window`, put on `rows` and
given columns by `layout`. The text and vector painters both read that one layout.
"""

from pq_kernel.render.diagrams.circuit_diagram import VIEWS, circuit_picture

__all__ = ["VIEWS", "circuit_picture"]
