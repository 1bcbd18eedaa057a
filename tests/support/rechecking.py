"""The second checker with nothing taken on trust. In the product it runs by itself, on all but the library."""

from pq_kernel.typecheck.recheck.rechecker import Rechecker

RECHECKER = Rechecker()
FAULTS = []


def instances(declarations):
    return {instance for group in declarations.instances.values() for instance in group}


def install():
    """A rejection is an internal fault, which `faults` watches for."""


def raise_faults():
    """See `install`."""
