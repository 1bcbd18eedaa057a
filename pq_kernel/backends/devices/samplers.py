"""Any `cirq.Sampler` that is passed from Python. It has its own seed and its own noise."""

from __future__ import annotations

from typing import Any

from pq_kernel.backends.devices.deferred_measurement import defer
from pq_kernel.backends.devices.device_compiler import Target, compile_for
from pq_kernel.backends.devices.device_counts import report, without_running
from pq_kernel.backends.devices.device_errors import SamplerFailed, SamplerHasNoDevice, ValueIsNotBackend
from pq_kernel.backends.devices.quantum_engine_errors import plain_errors
from pq_kernel.backends.formats import cirq_export
from pq_kernel.backends.formats.export import Experiment, to_experiment
from pq_kernel.backends.result_types import RunResult
from pq_kernel.circuit.trees import Tree
from pq_kernel.host.loader import load_cirq
from pq_kernel.limits import Limits

_RESET_ABOVE = 20


def _name(sampler: object) -> str:
    if not isinstance(sampler, load_cirq().Sampler):
        raise ValueIsNotBackend(type(sampler).__name__).error()
    return type(sampler).__name__


def _has_device(sampler: Any) -> bool:
    return hasattr(getattr(sampler, "processor", None), "get_device")


def target(sampler: Any) -> Target:
    name = _name(sampler)
    if not _has_device(sampler):
        raise SamplerHasNoDevice(name).error()
    with plain_errors(name):
        return Target(name, sampler.processor.get_device())


def _experiment(tree: Tree, sampler: Any, limits: Limits) -> Experiment:
    """Only Cirq's own simulators are known to act on outcomes. Others get their measurements at the end."""
    cirq = load_cirq()
    if isinstance(sampler, cirq.SimulatorBase):
        return to_experiment(tree, limits)
    if _has_device(sampler):
        return compile_for(tree, target(sampler), limits)
    deferred = defer(tree, f"the sampler `{_name(sampler)}`", limits, _RESET_ABOVE)
    return deferred.experiment(cirq_export.write(deferred.listing), cirq.LineQubit.range(deferred.listing.qubits))


def run(tree: Tree, sampler: Any, shots: int, limits: Limits) -> RunResult:
    name = _name(sampler)
    experiment = _experiment(tree, sampler, limits)
    if not experiment.keys:
        return without_running(experiment, name, shots)
    try:
        counts = experiment.counts(sampler.run(experiment.circuit, repetitions=shots), shots)
    except Exception as error:  # somebody else's code, which may raise anything
        raise SamplerFailed(name, error).error() from error
    return report(counts, name)
