"""Any `cirq.Sampler` that is passed from Python. It has its own seed and its own noise."""

from __future__ import annotations

from typing import Any

from pq_kernel.backends.devices import engine_limits
from pq_kernel.backends.devices.deferred_measurement import defer
from pq_kernel.backends.devices.device_compiler import Fitted, Target, fit
from pq_kernel.backends.devices.device_counts import report, without_running
from pq_kernel.backends.devices.device_errors import SamplerFailed, SamplerHasNoDevice, ValueIsNotBackend
from pq_kernel.backends.devices.processor_targets import processor_target
from pq_kernel.backends.devices.quantum_engine_errors import plain_errors, with_warnings
from pq_kernel.backends.formats import cirq_export
from pq_kernel.backends.formats.export import to_experiment
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.circuit.trees import Tree
from pq_kernel.host.loader import load, load_cirq
from pq_kernel.limits import Limits

_RESET_ABOVE = 20


def _name(sampler: object) -> str:
    if not isinstance(sampler, load_cirq().Sampler):
        raise ValueIsNotBackend(type(sampler).__name__).error()
    return type(sampler).__name__


def _is_on_engine(sampler: Any) -> bool:
    """Only Quantum Engine's processors have configurations."""
    return hasattr(getattr(sampler, "processor", None), "get_config")


def _has_device(sampler: Any) -> bool:
    if _is_on_engine(sampler):
        return True
    get_device = getattr(getattr(sampler, "processor", None), "get_device", None)
    with plain_errors(_name(sampler)):
        return get_device is not None and get_device().metadata is not None


def target(sampler: Any) -> Target:
    name = _name(sampler)
    if not _has_device(sampler):
        raise SamplerHasNoDevice(name).error()
    with plain_errors(name):
        if not _is_on_engine(sampler):
            return processor_target(name, sampler.processor, None)
        engines = load("cirq_google").engine
        run, snapshot, wanted = (getattr(sampler, key, "") for key in ("run_name", "snapshot_id", "device_config_name"))
        revision = engines.Snapshot(snapshot) if snapshot else engines.Run(run) if run else None
        return processor_target(name, sampler.processor, sampler.processor.get_config(revision, wanted), wanted)


def _fitted(tree: Tree, sampler: Any, limits: Limits) -> Fitted:
    """Only Cirq's own simulators are known to act on outcomes. Others get their measurements at the end."""
    cirq = load_cirq()
    if isinstance(sampler, cirq.SimulatorBase):
        return Fitted(to_experiment(tree, limits))
    if _has_device(sampler):
        return fit(tree, target(sampler), limits)
    deferred = defer(tree, f"the sampler `{_name(sampler)}`", limits, _RESET_ABOVE)
    qubits = cirq.LineQubit.range(deferred.listing.qubits)
    return Fitted(deferred.experiment(cirq_export.write(deferred.listing), qubits))


def run(tree: Tree, sampler: Any, shots: int, limits: Limits, progress: Progress) -> RunResult:
    name = _name(sampler)
    experiment, fidelity, warnings = _fitted(tree, sampler, limits)
    if not experiment.keys:
        return without_running(experiment, name, shots)
    if _is_on_engine(sampler):
        engine_limits.check(experiment.circuit, shots)
    for warning in warnings:
        progress(warning, 0, None)
    try:
        counts = experiment.counts(sampler.run(experiment.circuit, repetitions=shots), shots)
    except Exception as error:  # somebody else's code, which may raise anything
        raise with_warnings(SamplerFailed(name, error).error(), warnings) from error
    return report(counts, name, *warnings, fidelity=fidelity)
