"""Why a noisy run cannot be made."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic


class NotPauliNoise(Diagnostic):
    code = "backend.not-pauli-noise"
    message = "Stim takes only Pauli noise, such as `depolarize`, `dephase`, `bitflip` and `readout`, and this is not"
    hint = "`:run` with `backend=auto` picks a simulator that can."


class SampledLiftUnderNoise(Diagnostic):
    code = "backend.sampled-lift-under-noise"
    simulator: str
    message = "the {simulator} simulator cannot force the outcome of a sampled lift under noise"
    hint = "Use `backend=density`, or build the circuit under `:set lifting tree`."


class CountsTooLarge(Diagnostic):
    code = "limit.counts-too-large"
    outcomes: int
    most: int
    message = "the {outcomes:,} different outcomes so far would take more than {most:,} MB to write out"
    hint = "Return only the bits that you need, or take fewer shots. `:set max_memory N` raises the limit."
