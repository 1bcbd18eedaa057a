"""The one exception that users see, and what every layer needs in order to raise it."""

from pq_kernel.diagnostics.diagnostic import Diagnostic, Kind, PQError
from pq_kernel.diagnostics.internal_fault import InternalFault, fault_behind
from pq_kernel.diagnostics.labels import Label, at

__all__ = ["Diagnostic", "InternalFault", "Kind", "Label", "PQError", "at", "fault_behind"]
