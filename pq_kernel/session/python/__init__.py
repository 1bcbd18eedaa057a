"""The objects that the Python interface takes and returns."""
