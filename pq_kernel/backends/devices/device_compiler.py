"""From a tree to a circuit that a device accepts: defer, break into CZs, route, compile to native gates, validate."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from pq_kernel.backends.devices.deferred_measurement import defer
from pq_kernel.backends.devices.device_errors import (
    DeviceHasNoGateset,
    DoesNotFitDevice,
    TooLongForDevice,
    TooWideForDevice,
    TooWideForVirtualMachine,
)
from pq_kernel.backends.devices.error_rates import ErrorRates
from pq_kernel.backends.devices.placement import Placer
from pq_kernel.backends.devices.routing import Router
from pq_kernel.backends.devices.workload import Workload
from pq_kernel.backends.formats import cirq_export
from pq_kernel.backends.formats.export import Experiment
from pq_kernel.backends.formats.listing import FlatOp
from pq_kernel.backends.formats.synthesis import standard_ops
from pq_kernel.circuit.gates.gate_table import Gate, matrix_gate
from pq_kernel.circuit.trees import Tree
from pq_kernel.host.loader import load, load_cirq
from pq_kernel.limits import Limits

_RESET_ABOVE = 8  # a reset is slow and noisy, so a few more qubits are cheaper
_MOST_GATES = 20_000
_WIDEST_ABSORBED = 3
_LONGEST_NS = 40_000  # Google's estimate of what its control hardware can play


class Target(NamedTuple):
    name: str
    device: Any  # a cirq.Device with grid metadata
    gateset: Any  # None if the device has none
    rates: ErrorRates
    most_qubits: int | None = None  # that its simulator can hold
    notes: tuple[str, ...] = ()


class Fitted(NamedTuple):
    experiment: Experiment
    fidelity: float | None = None  # the chance that a shot meets no error, if the device has a calibration
    warnings: tuple[str, ...] = ()


def compile_for(tree: Tree, target: Target, limits: Limits) -> Experiment:
    return fit(tree, target, limits).experiment


def fit(tree: Tree, target: Target, limits: Limits) -> Fitted:
    cirq, device = load_cirq(), target.device
    resets = cirq.ResetChannel() in device.metadata.gateset
    deferred = defer(tree, f"`{target.name}`", limits, _RESET_ABOVE if resets else None)
    listing, graph = deferred.listing, _largest_connected_part(device.metadata.nx_graph)
    _check_width(listing.qubits, len(graph), target)
    if len(listing.ops) > _MOST_GATES:
        raise TooLongForDevice(len(listing.ops), _MOST_GATES).error()
    if not listing.qubits:
        return Fitted(deferred.experiment(cirq.Circuit(), []))
    if target.gateset is None:
        raise DeviceHasNoGateset(target.name).error()
    ops = standard_ops(_controls_absorbed(cirq, op) for op in listing.ops)
    logical = cirq_export.write(listing._replace(ops=list(ops)))
    natives = 1 if isinstance(target.gateset, cirq.CZTargetGateset) else 2
    router = Router(device, graph, Placer(graph, target.rates), deferred.measured, natives)
    try:
        routed = router.route(cirq.optimize_for_target_gateset(logical, gateset=cirq.CZTargetGateset()), listing.qubits)
        _, (circuit, ends) = router.settled(routed._replace(circuit=_native(cirq, routed.circuit, target.gateset)))
        experiment = deferred.experiment(circuit, ends)
        device.validate_circuit(experiment.circuit)
    except ValueError as error:
        raise DoesNotFitDevice(target.name, error).error() from None
    work = Workload(circuit, [ends[qubit] for qubit in deferred.measured], device)
    fidelity = math.exp(-work.cost({qubit: qubit for qubit in work.qubits}, target.rates))
    return Fitted(experiment, fidelity if target.rates.are_measured else None, (*target.notes, *_too_slow(work)))


def _largest_connected_part(graph: Any) -> Any:
    """No swap can bring a qubit from one part to another."""
    return graph.subgraph(max(load("networkx").connected_components(graph), key=len, default=())).copy()


def _native(cirq: Any, circuit: Any, gateset: Any) -> Any:
    circuit = cirq.optimize_for_target_gateset(circuit, gateset=gateset)
    # PhasedXZ is the one-qubit gate that calibrations describe, and fewer moments mean less decay.
    circuit = cirq.drop_negligible_operations(cirq.merge_single_qubit_gates_to_phxz(circuit))
    # Each gate comes as late as it can, since a qubit does not decay while it is still |0⟩.
    return cirq.Circuit(reversed(list(circuit.all_operations())))[::-1]


def _too_slow(work: Workload) -> list[str]:
    warning = (
        f"These gates take {work.duration_ns / 1000:,.1f} µs, and Google's processors may refuse a circuit that "
        f"outlasts about {_LONGEST_NS // 1000} µs."
    )
    return [warning] if work.duration_ns > _LONGEST_NS else []


def _controls_absorbed(cirq: Any, op: FlatOp) -> FlatOp:
    """A small matrix gate takes far fewer CZs if it is broken up together with its controls."""
    if op.gate.spec.qasm or not op.controls or len(op.operands) > _WIDEST_ABSORBED:
        return op
    controlled = op.gate.to_cirq(cirq).controlled(control_values=[int(on) for _, on in op.controls])
    return FlatOp("gate", op.operands, (), Gate(matrix_gate(op.gate.name, cirq.unitary(controlled).tolist())))


def _check_width(width: int, connected: int, target: Target) -> None:
    if width > connected:
        raise TooWideForDevice(target.name, width, connected, len(target.device.metadata.qubit_set)).error()
    if target.most_qubits is not None and width > target.most_qubits:
        raise TooWideForVirtualMachine(target.name, width, target.most_qubits).error()
