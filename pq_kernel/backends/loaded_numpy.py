"""NumPy, imported through the loader. A module that needs it at its top takes `np` from here.

Like Cirq, NumPy is broken for the rest of the process by an interrupt in the middle of a plain import.
"""

from typing import TYPE_CHECKING

from pq_kernel.host.loader import load

if TYPE_CHECKING:
    import numpy as np
else:
    np = load("numpy")

__all__ = ["np"]
