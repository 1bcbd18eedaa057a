"""Running a tree on Google's virtual machines, on Quantum Engine, and on any Cirq sampler.

Start at `device_dispatch.py`, which picks the module for a back end's name. `device_compiler.py` fits a tree to a
device, beginning with `deferred_measurement.py`. Only `quantum_engine.py` can reach a service.
"""
