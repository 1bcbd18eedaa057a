"""The entry points for devices. Each passes its request on to the module for that kind of back end."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.backends.devices import native_circuit, quantum_engine, samplers, virtual_machines
from pq_kernel.backends.devices.device_compiler import fit
from pq_kernel.backends.devices.device_errors import ConfigOffQuantumEngine
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.circuit.trees import Tree
from pq_kernel.limits import Limits


class OnDevice(NamedTuple):
    tree: Tree
    fidelity: float | None
    warnings: tuple[str, ...]


def _silent(label: str, done: int, total: int | None) -> None:
    pass


def _on_engine(backend: object, config: str) -> bool:
    on_engine = isinstance(backend, str) and backend.partition(":")[0] == "google"
    if config and not on_engine:
        raise ConfigOffQuantumEngine().error()
    return on_engine


def run_on_device(
    tree: Tree,
    backend: object,
    *,
    shots: int,
    seed: int | None = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
    config: str = "",
) -> RunResult:
    """Run from all zeros. `backend` is "qvm:NAME", "google:PROJECT/PROCESSOR", or a `cirq.Sampler`."""
    limits, progress = limits or Limits(), progress or _silent
    if _on_engine(backend, config):
        return quantum_engine.run(tree, str(backend), config, shots, limits, progress)
    if isinstance(backend, str):
        return virtual_machines.run(tree, backend, shots, seed, limits, progress)
    return samplers.run(tree, backend, shots, limits, progress)


def compiled(tree: Tree, backend: object, limits: Limits | None = None, config: str = "") -> Tree:
    return on_device(tree, backend, limits, config).tree


def on_device(tree: Tree, backend: object, limits: Limits | None = None, config: str = "") -> OnDevice:
    """What the device would run: its native gates, on wires named after its qubits."""
    if _on_engine(backend, config):
        target = quantum_engine.target(str(backend), config)
    elif isinstance(backend, str):
        target = virtual_machines.target(backend)
    else:
        target = samplers.target(backend)
    experiment, fidelity, warnings = fit(tree, target, limits or Limits())
    return OnDevice(native_circuit.to_tree(experiment, target.name), fidelity, warnings)


def fetch(backend: str, job_id: str, progress: Progress | None = None) -> RunResult:
    """The results of an earlier Quantum Engine job, waiting for it if need be."""
    return quantum_engine.fetch(backend, job_id, progress or _silent)
