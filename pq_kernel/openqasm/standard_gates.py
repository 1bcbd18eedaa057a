"""The gates that OpenQASM has built in, and those of its two standard files, in terms of the prelude's."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from pq_kernel.openqasm.classical_values import Real, added, scaled
from pq_kernel.openqasm.gate_modifiers import ModifiedGate


class GateFamily(NamedTuple):
    """A gate as a function of so many angles."""

    angles: int
    at: Callable[..., ModifiedGate]


def _named(function: str, angles: int = 0, width: int = 1, controls: int = 0) -> GateFamily:
    return GateFamily(angles, lambda *given: ModifiedGate(function, width, given, 0.0, (True,) * controls))


def _u3(theta: Real, phi: Real, lam: Real, phase: Real = 0.0, controls: int = 0) -> ModifiedGate:
    if theta == 0.0:
        return ModifiedGate("Phase", 1, (added(phi, lam),), phase, (True,) * controls)
    return ModifiedGate("U3", 1, (theta, phi, lam), phase, (True,) * controls)


def _special_u3(theta: Real, phi: Real, lam: Real) -> ModifiedGate:
    """The `u3` of stdgates.inc has determinant 1."""
    return _u3(theta, phi, lam, scaled(added(phi, lam), -0.5))


def _unsettled(name: str, family: GateFamily) -> GateFamily:
    return GateFamily(family.angles, lambda *given: family.at(*given)._replace(unsettled=name))


_SHARED = {
    **{name.lower(): _named(name) for name in ("X", "Y", "Z", "H", "S", "Sdg", "T", "Tdg", "SX")},
    **{name.lower(): _named(name, 1) for name in ("Rx", "Ry", "Rz")},
    **{f"c{name.lower()}": _named(name, controls=1) for name in ("X", "Y", "Z", "H")},
    **{f"c{name.lower()}": _named(name, 1, controls=1) for name in ("Rx", "Ry", "Rz")},
    **dict.fromkeys(("p", "u1"), _named("Phase", 1)),
    "id": _named(""),
    "cp": _named("Phase", 1, controls=1),
    "ccx": _named("X", controls=2),
    "swap": _named("SWAP", width=2),
    "cswap": _named("SWAP", width=2, controls=1),
    "cu": GateFamily(4, lambda theta, phi, lam, gamma: _u3(theta, phi, lam, gamma, controls=1)),
}
_STDGATES = _SHARED | {
    "CX": _SHARED["cx"],
    "phase": _SHARED["p"],
    "cphase": _SHARED["cp"],
    "u2": GateFamily(2, lambda phi, lam: _special_u3(math.pi / 2, phi, lam)),
    "u3": GateFamily(3, _special_u3),
}
# With the gates that Qiskit has added to it, and with Qiskit's phases.
_QELIB1 = _SHARED | {
    **dict.fromkeys(("u", "u3"), GateFamily(3, _u3)),
    "u2": GateFamily(2, lambda phi, lam: _u3(math.pi / 2, phi, lam)),
    "u0": GateFamily(1, lambda duration: ModifiedGate("", 1)),
    "sxdg": _named("SXdg"),
    "cu1": _SHARED["cp"],
    "cu3": GateFamily(3, lambda theta, phi, lam: _u3(theta, phi, lam, controls=1)),
    "csx": _named("SX", controls=1),
    "rxx": _named("Rxx", 1, width=2),
    "rzz": _named("Rzz", 1, width=2),
    "rccx": _named("relativeCCX", width=3),
    "rc3x": _named("relativeC3X", width=4),
    "c3x": _named("X", controls=3),
    "c4x": _named("X", controls=4),
    "c3sqrtx": _named("SX", controls=3),
}
# The text of qelib1.inc gives these other phases than Qiskit does. Version 2 has no way to tell.
_QELIB1 |= {name: _unsettled(name, _QELIB1[name]) for name in ("rz", "sx", "sxdg", "rxx", "rzz", "u", "u2", "u3")}

STANDARD_FILES = {"stdgates.inc": _STDGATES, "qelib1.inc": _QELIB1}
BUILT_IN_GATES = {
    2: {"U": GateFamily(3, _u3), "CX": _SHARED["cx"]},
    3: {
        "U": GateFamily(3, lambda theta, phi, lam: _u3(theta, phi, lam, scaled(theta, 0.5))),
        "gphase": GateFamily(1, lambda phase: ModifiedGate("", 0, phase=phase)),
    },
}
