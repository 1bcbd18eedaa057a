"""The qubits and the calibration that a Google processor's job will really have: those of its configuration."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from pq_kernel.backends.devices.device_compiler import Target
from pq_kernel.backends.devices.error_rates import calibrated


def processor_target(name: str, processor: Any, config: Any, wanted: str = "") -> Target:
    """`config` is a `ProcessorConfig`, or None if there is none. `wanted` names the one that was looked for."""
    device = processor.get_device() if config is None else config.effective_device
    calibration = None if config is None else config.calibration
    if not calibration:
        with suppress(Exception):  # a job runs without one, and a project may not be allowed to read it
            calibration = processor.get_current_calibration()
    unknown = f"The configuration `{wanted}` was not found, so the circuit is fitted to the whole processor."
    return Target(name, device, *calibrated(device, calibration), notes=(unknown,) if wanted and not config else ())
