"""What the back ends and the kinds of noise are called.

This imports nothing, so that a session can check a setting as it starts.
"""

SIMULATORS = ("boolean", "stim", "statevector", "qsim", "density")  # a walk only ever moves on to a later one
MACHINES = ("willow_pink", "weber", "rainbow")
NOISE_KINDS = ("depolarize", "damp", "dephase", "bitflip", "readout", "idle")

SIMULATED = ("auto", *SIMULATORS)
VIRTUAL = tuple(f"qvm:{machine}" for machine in MACHINES)


def is_device(backend: object) -> bool:
    """Whether it is a virtual machine, a Google processor or a sampler, and so not the name of a simulator."""
    return not isinstance(backend, str) or backend.partition(":")[0] in ("qvm", "google")
