"""A device's calibration, as the chances of error of its qubits and couplers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from pq_kernel.host.loader import load, load_cirq

Sites = frozenset[Any]  # one qubit, or the two of a coupler

_NEARLY_CERTAIN = 0.999
_CALIBRATED_GATE_NS = 25  # the one-qubit gate whose incoherent error gives away the rate of dephasing


class Rate(NamedTuple):
    """One kind of error across a device. What the calibration leaves out is taken to be as bad as its worst."""

    known: Mapping[Sites, float]
    otherwise: float

    def at(self, *qubits: Any) -> float:
        return self.known.get(frozenset(qubits), self.otherwise)

    def cost(self, *qubits: Any) -> float:
        """Minus the logarithm of the chance of no error, so that costs add."""
        return -math.log1p(-min(self.at(*qubits), _NEARLY_CERTAIN))


def rate(known: Mapping[Sites, float], typical: float) -> Rate:
    return Rate(known, max(known.values(), default=typical))


class ErrorRates(NamedTuple):
    """With no calibration all qubits are alike, and a placement is judged by its swaps alone."""

    readout: Rate = rate({}, 0.01)  # the mean of the errors in reading 0 and 1
    one_qubit: Rate = rate({}, 0.001)  # Pauli error of a gate
    two_qubit: Rate = rate({}, 0.005)
    idle: Rate = rate({}, 0.0)  # Pauli error in a nanosecond

    @property
    def are_measured(self) -> bool:
        return bool(self.readout.known and self.one_qubit.known and self.two_qubit.known)


def calibrated(device: Any, calibration: Any) -> tuple[Any, ErrorRates]:
    """The gateset to compile to, and its errors. A gate whose errors were measured is preferred to one without."""
    cirq, gatesets = load_cirq(), device.metadata.compilation_target_gatesets
    sycamore = load("cirq_google").SycamoreTargetGateset
    kinds = {"cz": cirq.CZTargetGateset, "sqrt_iswap": cirq.SqrtIswapTargetGateset, "sycamore": sycamore}
    described = [
        (gateset if name == "cz" else kind(), errors)  # the device's own would let a CZ through as it is
        for name, kind in kinds.items()
        for gateset in gatesets
        for manner in ("parallel_", "")
        if isinstance(gateset, kind)
        and (errors := _metric(calibration, f"two_qubit_{manner}{name}_gate_xeb_pauli_error_per_cycle"))
    ]
    gateset, two_qubit = described[0] if described else (next(iter(gatesets), None), {})
    typical = ErrorRates()
    return gateset, ErrorRates(
        rate(_readout(calibration), typical.readout.otherwise),
        rate(_metric(calibration, "single_qubit_rb_pauli_error_per_gate"), typical.one_qubit.otherwise),
        rate(two_qubit, typical.two_qubit.otherwise),
        rate(_idle(calibration), typical.idle.otherwise),
    )


def _metric(calibration: Any, name: str) -> dict[Sites, float]:
    """A measurement that failed may be listed with no value, or with one that is no rate."""
    if calibration is None or name not in calibration:
        return {}
    first = {frozenset(qubits): values[0] for qubits, values in calibration[name].items() if qubits and values}
    return {sites: float(value) for sites, value in first.items() if not isinstance(value, str) and value >= 0}


def _readout(calibration: Any) -> dict[Sites, float]:
    zero, one = (
        _metric(calibration, f"single_qubit_{name}_error") or _metric(calibration, f"parallel_{name}_error")
        for name in ("p00", "p11")
    )
    return {qubit: (zero[qubit] + one[qubit]) / 2 for qubit in zero if qubit in one}


def _idle(calibration: Any) -> dict[Sites, float]:
    """Over a short time t, decay is a Pauli error of t/2T₁, and dephasing one of t/2Tφ."""
    incoherent = _metric(calibration, "single_qubit_rb_incoherent_error_per_gate")
    found = {}
    for qubit, micros in _metric(calibration, "single_qubit_idle_t1_micros").items():
        decay = 1 / max(1000 * micros, 1)
        dephasing = max(3 * incoherent.get(qubit, 0) / _CALIBRATED_GATE_NS - decay, 0)
        found[qubit] = (decay + dephasing) / 2
    return found
