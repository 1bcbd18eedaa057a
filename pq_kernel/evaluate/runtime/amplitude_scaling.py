"""The primitive of the `states` module, which scales amplitudes or says why it cannot."""

from __future__ import annotations

import math

from pq_kernel.evaluate.errors.library_errors import AmplitudesAllZero
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import Value, elements, map_atoms


def normalised(machine: Machine, amplitudes: Value) -> Value:
    amplitudes = map_atoms(amplitudes, machine.concrete)
    parts = [part for pair in elements(amplitudes) or () for part in pair]
    if not (largest := max(map(abs, parts), default=0.0)):
        raise AmplitudesAllZero().error()
    length = math.hypot(*[part / largest for part in parts])  # in two steps, so that nothing overflows
    return map_atoms(amplitudes, lambda atom: atom / largest / length if type(atom) is float else atom)
