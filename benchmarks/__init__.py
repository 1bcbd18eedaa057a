"""Measures pq-kernel beside its peers: `python -m benchmarks`. docs/reference/speed.md gives the method."""

import os

# Both are read when their library is imported, so they are set before any row can import one.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"
os.environ["NO_GCE_CHECK"] = "true"
