"""Which wires a statement or a preview takes from the session, and to which variables it leaves them.

It starts with the wires of the variables that it uses and may touch no others. So if it hands on each of its live wires
once, the session's variables still hold every live wire once, and the others need not be looked at.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import chain
from typing import NamedTuple

from pq_kernel.circuit.wires import Wire
from pq_kernel.core import Var
from pq_kernel.evaluate.program.checkpoints import Checkpoint
from pq_kernel.evaluate.recording.ledger import Ledger, WireFault
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.source import Span


class Ownership(NamedTuple):
    takes: Sequence[Var]
    place: Span | None = None
    binds: Sequence[Var] | None = None  # None for a run that only shows its value, and so uses nothing up
    parameters: Container[Var] = ()  # those of them that may be copied and dropped
    inputs: Sequence[Wire] = ()  # of a channel

    def opened(self, start: Checkpoint) -> Ledger:
        return Ledger(chain(self.inputs, *start.wires(self.takes).values()))

    def closed(self, ledger: Ledger, result: Value) -> list[list[Wire]]:
        """The wires of each variable that is bound. The `result` is their values, or else the value that is shown."""
        if self.binds is None:
            return ledger.settle([result], "the result")
        owned = ledger.settle(result, "the statement's result")
        for var, wires in zip(self.binds, owned, strict=True):
            if wires and var in self.parameters:
                raise WireFault(wires[0], f"is bound to `{var.name}`, whose type lets it be copied or lost")
        return owned
