"""What types mean: values, evaluation, arithmetic on sizes, `Parameter` and `Simple`. Start at `normaliser`."""
