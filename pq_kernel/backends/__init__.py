"""From a circuit to its results: simulators, devices and export."""
