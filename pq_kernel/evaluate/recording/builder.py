"""The operations of one circuit, as they are recorded."""

from __future__ import annotations

from typing import Literal

from pq_kernel.circuit.ops import Op
from pq_kernel.evaluate.recording.ledger import Ledger

# The circuit being run; one arm of a match on a lifted value; the inside of a box; or gates that nobody will see.
Purpose = Literal["main", "arm", "box", "scratch"]


class Builder:
    __slots__ = ("first_wire", "in_type", "ledger", "names", "next_wire", "ops", "purpose", "room")

    def __init__(self, purpose: Purpose, room: int, next_wire: int, ledger: Ledger) -> None:
        self.purpose = purpose
        self.room = room  # the most operations that it may hold
        self.first_wire = self.next_wire = next_wire
        self.ledger = ledger
        self.in_type = purpose == "scratch"  # a type may mention a wire any number of times, so nothing is counted
        self.ops: list[Op] = []
        self.names: dict[int, str] = {}

    def fresh(self) -> int:
        self.next_wire += 1
        return self.next_wire - 1

    def inner(self, purpose: Purpose, next_wire: int = 0) -> Builder:
        ledger = Ledger(outer=self.ledger if purpose == "arm" else None)
        inner = Builder(purpose, self.room - len(self.ops), next_wire, ledger)
        inner.in_type |= self.in_type
        return inner

    def account_for(self, op: Op) -> None:
        if not self.in_type:
            self.ledger.visit(op)
