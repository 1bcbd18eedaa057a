"""The second checker with nothing taken on trust. In the product it runs by itself, on all but the library."""

from pq_kernel.typecheck.recheck.rechecker import Rechecker

RECHECKER = Rechecker()


def instances(declarations):
    return {instance for group in declarations.instances.values() for instance in group}
