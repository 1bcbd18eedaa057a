"""Mistakes in the arguments of a run."""

from __future__ import annotations

from pq_kernel.backends.backend_names import SIMULATED, VIRTUAL
from pq_kernel.errors import Diagnostic


class BadShotCount(Diagnostic):
    code = "backend.bad-shot-count"
    shots: object
    message = "the number of shots must be a whole number from 1 up, not {shots!r}"


class TooManyShots(Diagnostic):
    code = "limit.too-many-shots"
    shots: int
    most: int
    message = "{shots:,} shots are more than the {most:,} that one run may take"
    hint = "`:probs` gives exact probabilities. `:set max_shots N` raises the limit."


class BadRunSeed(Diagnostic):
    code = "backend.bad-seed"
    seed: object
    message = "a seed must be a whole number from 0 up, not {seed!r}"


class NoSuchBackend(Diagnostic):
    code = "backend.no-such-backend"
    name: str
    message = "there is no back end called `{name}`"
    hint = f"The back ends are {', '.join(SIMULATED + VIRTUAL)}. From Python, any cirq.Sampler works too."


class NoiseOnDevice(Diagnostic):
    code = "backend.noise-on-device"
    message = "a device or a sampler has its own noise, and no more can be added"
    hint = "Leave the noise out, or use `backend=density`."


class ConfigOnSimulator(Diagnostic):
    code = "backend.config-on-simulator"
    message = "`config` is for a device, and means nothing to a simulator"
    hint = "Leave it out."
