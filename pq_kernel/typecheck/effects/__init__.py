"""Whether a term builds, measures or lifts, which its type does not say. Start at `effect_inference`."""
