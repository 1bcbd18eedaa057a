"""What is done with an elaborated term: holes, usage, generalisation and erasure. Start at `strategies`."""
