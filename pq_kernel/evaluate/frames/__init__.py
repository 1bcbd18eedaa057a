"""Resuming a branch of a fork from the calls that were waiting at it."""
