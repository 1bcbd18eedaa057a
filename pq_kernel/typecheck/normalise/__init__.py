"""What types mean: values, evaluation and quoting, arithmetic on sizes, and `Parameter` and `Simple`."""
