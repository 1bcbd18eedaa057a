"""What compiled code calls. Start at `machine`; `primitives` maps each primitive of the prelude to its code."""
