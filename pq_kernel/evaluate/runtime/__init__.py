"""What compiled code calls: the machine, the circuit builder and the primitives."""
