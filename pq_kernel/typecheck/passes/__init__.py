"""What is done with an elaborated term: holes, coverage, usage, generalisation, erasure and effects."""
