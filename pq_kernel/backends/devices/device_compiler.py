"""From a tree to a circuit that a device accepts: defer, break into CZs, route, compile to native gates, validate."""

from __future__ import annotations

from typing import Any, NamedTuple

from pq_kernel.backends.devices.deferred_measurement import defer
from pq_kernel.backends.devices.device_errors import (
    DeviceHasNoGateset,
    DoesNotFitDevice,
    TooLongForDevice,
    TooWideForDevice,
    TooWideForVirtualMachine,
)
from pq_kernel.backends.devices.placement import without_swaps
from pq_kernel.backends.formats import cirq_export
from pq_kernel.backends.formats.export import Experiment
from pq_kernel.backends.formats.listing import FlatOp
from pq_kernel.backends.formats.synthesis import standard_ops
from pq_kernel.circuit.gates.gate_table import Gate, matrix_gate
from pq_kernel.circuit.trees import Tree
from pq_kernel.host.loader import load_cirq
from pq_kernel.limits import Limits

_RESET_ABOVE = 8  # a reset is slow and noisy, so a few more qubits are cheaper
_MOST_GATES = 20_000
_WIDEST_ABSORBED = 3


class Target(NamedTuple):
    name: str
    device: Any  # a cirq.Device with grid metadata
    gateset: Any = None  # by default the device's first
    most_qubits: int | None = None  # that its simulator can hold


def compile_for(tree: Tree, target: Target, limits: Limits) -> Experiment:
    cirq = load_cirq()
    metadata = target.device.metadata
    resets = cirq.ResetChannel() in metadata.gateset
    deferred = defer(tree, f"`{target.name}`", limits, _RESET_ABOVE if resets else None)
    listing = deferred.listing
    _check_width(listing.qubits, target)
    if len(listing.ops) > _MOST_GATES:
        raise TooLongForDevice(len(listing.ops), _MOST_GATES).error()
    if not listing.qubits:
        return deferred.experiment(cirq.Circuit(), [])
    ops = standard_ops(_controls_absorbed(cirq, op) for op in listing.ops)
    logical = cirq_export.write(listing._replace(ops=list(ops)))
    try:
        circuit, places = _routed(cirq, logical, listing.qubits, metadata.nx_graph)
        circuit = cirq.optimize_for_target_gateset(circuit, gateset=target.gateset or _first_gateset(target))
        # PhasedXZ is the one-qubit gate that calibrations describe, and fewer moments mean less decay.
        circuit = cirq.drop_negligible_operations(cirq.merge_single_qubit_gates_to_phxz(circuit))
        experiment = deferred.experiment(cirq.Circuit(circuit.all_operations()), places)
        target.device.validate_circuit(experiment.circuit)
    except ValueError as error:
        raise DoesNotFitDevice(target.name, error).error() from None
    _check_width(len(experiment.circuit.all_qubits()), target)
    return experiment


def _controls_absorbed(cirq: Any, op: FlatOp) -> FlatOp:
    """A small matrix gate takes far fewer CZs if it is broken up together with its controls."""
    if op.gate.spec.qasm or not op.controls or len(op.operands) > _WIDEST_ABSORBED:
        return op
    controlled = op.gate.to_cirq(cirq).controlled(control_values=[int(on) for _, on in op.controls])
    return FlatOp("gate", op.operands, (), Gate(matrix_gate(op.gate.name, cirq.unitary(controlled).tolist())))


def _routed(cirq: Any, circuit: Any, width: int, graph: Any) -> tuple[Any, list[Any]]:
    """The circuit on neighbouring qubits of the device, and where each of its qubits ends."""
    qubits = cirq.LineQubit.range(width)
    circuit = cirq.optimize_for_target_gateset(circuit, gateset=cirq.CZTargetGateset())
    circuit.insert(0, cirq.Moment(cirq.I.on_each(qubits)))  # the router places only the qubits that it sees
    place = without_swaps(circuit, graph)
    mapper = cirq.HardCodedInitialMapper(place) if place else None
    routed, start, moved = cirq.RouteCQC(graph).route_circuit(circuit, initial_mapper=mapper)
    return routed, [moved[start[qubit]] for qubit in qubits]


def _first_gateset(target: Target) -> Any:
    gatesets = target.device.metadata.compilation_target_gatesets
    if not gatesets:
        raise DeviceHasNoGateset(target.name).error()
    return gatesets[0]


def _check_width(width: int, target: Target) -> None:
    available = len(target.device.metadata.qubit_set)
    if width > available:
        raise TooWideForDevice(target.name, width, available).error()
    if target.most_qubits is not None and width > target.most_qubits:
        raise TooWideForVirtualMachine(target.name, width, target.most_qubits).error()
