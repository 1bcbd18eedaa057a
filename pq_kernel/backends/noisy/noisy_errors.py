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
    message = (
        "under noise the {simulator} simulator can only keep the shots in which the sampled lifts have their outcomes, "
        "and here those are too rare"
    )
    hint = "Build the circuit under `:set lifting tree`, or use `backend=density` if it is narrow."


class CountsTooLarge(Diagnostic):
    code = "limit.counts-too-large"
    outcomes: int
    most: int
    message = "the {outcomes:,} different outcomes so far would take more than {most:,} MB to write out"
    hint = "Return only the bits that you need, or take fewer shots. `:set max_memory N` raises the limit."
