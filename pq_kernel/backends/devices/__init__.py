"""Running a tree on Google's virtual machines, on Quantum Engine, and on any Cirq sampler.

Start at `device_dispatch.py`, which picks the module for a back end's name. `device_compiler.py` fits a tree to a
device: `deferred_measurement.py` comes first, and then `routing.py` and `placement.py`, which weigh a circuit's
`workload.py` by the device's `error_rates.py`. Only `quantum_engine.py`, or a sampler that is given, reaches a service.
"""
