"""Running a tree for a number of shots."""

from __future__ import annotations

from numbers import Integral

from pq_kernel.backends.backend_names import SIMULATED, is_device
from pq_kernel.backends.engine.shot_allocation import sample
from pq_kernel.backends.engine.walker import Walker
from pq_kernel.backends.engine.weights import Shots
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.noise import Noise, parse_noise
from pq_kernel.backends.queries.frame_sampling import run_by_frames
from pq_kernel.backends.queries.noisy_sample import run_with_noise
from pq_kernel.backends.queries.sampling_errors import (
    BadRunSeed,
    BadShotCount,
    ConfigOnSimulator,
    NoiseOnDevice,
    NoSuchBackend,
    TooManyShots,
)
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.backends.simulators.simulator_selection import Selector
from pq_kernel.circuit.trees import Tree
from pq_kernel.limits import Limits

_LARGEST_EXACT_FLOAT = 2**53


def run(
    tree: Tree,
    shots: int = 1000,
    seed: int | None = None,
    backend: object = "auto",
    noise: object = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
    config: str = "",
) -> RunResult:
    """Sample the tree's result, from inputs of all zeros. `backend` is a simulator, a device or a `cirq.Sampler`."""
    limits = limits or Limits()
    _check_numbers(shots, seed, limits)
    shots, model = int(shots), parse_noise(noise)
    if not (isinstance(backend, str) and backend in SIMULATED):
        _check_device(backend, model)
        from pq_kernel.backends.devices.device_dispatch import run_on_device  # a session starts without it

        return run_on_device(tree, backend, shots=shots, seed=seed, limits=limits, progress=progress, config=config)
    if config:
        raise ConfigOnSimulator().error()
    if model is not None:
        return run_with_noise(tree, shots, seed, backend, model, limits, progress)
    weights = Shots(seed)
    if backend == "auto" and (result := run_by_frames(tree, shots, weights, limits, progress)):
        return result
    walker = Walker(Selector(backend, None, precise=False), weights, limits, WorkBudget(progress))
    return RunResult(sample(tree, shots, walker), walker.simulator, shots)


def _check_numbers(shots: object, seed: object, limits: Limits) -> None:
    if not isinstance(shots, Integral) or int(shots) < 1:
        raise BadShotCount(shots).error()
    most = min(limits.max_shots, _LARGEST_EXACT_FLOAT)
    if int(shots) > most:
        raise TooManyShots(int(shots), most).error()
    if seed is not None and (not isinstance(seed, Integral) or int(seed) < 0):
        raise BadRunSeed(seed).error()


def _check_device(backend: object, noise: Noise | None) -> None:
    if not is_device(backend):
        raise NoSuchBackend(str(backend)).error()
    if noise is not None:
        raise NoiseOnDevice().error()
