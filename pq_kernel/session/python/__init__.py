"""The values that the Python interface takes (`constants`) and returns. Start with `result_objects`."""
