"""What Quantum Engine would refuse, found before a job is sent. The figures are those of Cirq's `engine_validator`."""

from __future__ import annotations

from typing import Any

from pq_kernel.backends.devices.quantum_engine_errors import JobTooDeep, JobTooLarge, TooManyShotsForJob
from pq_kernel.host.loader import load


def check(circuit: Any, shots: int) -> None:
    validator, google = load("cirq_google.engine.engine_validator"), load("cirq_google")
    if shots > validator.MAX_TOTAL_REPETITIONS:
        raise TooManyShotsForJob(shots, validator.MAX_TOTAL_REPETITIONS).error()
    if len(circuit) > validator.MAX_MOMENTS:
        raise JobTooDeep(len(circuit), validator.MAX_MOMENTS).error()
    size = google.engine.util.pack_any(google.CIRCUIT_SERIALIZER.serialize(circuit)).ByteSize()
    if size > validator.MAX_MESSAGE_SIZE:
        raise JobTooLarge(size, validator.MAX_MESSAGE_SIZE).error()
