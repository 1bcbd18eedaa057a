"""The steps of one circuit, as they are recorded."""

from __future__ import annotations

from typing import Literal

from pq_kernel.circuit.ops import Op
from pq_kernel.evaluate.ledger import Ledger

# The circuit being run; one arm of a match on a lifted value; the inside of a box; or steps that nobody will see.
Purpose = Literal["main", "arm", "box", "scratch"]


class Builder:
    __slots__ = ("first_wire", "ledger", "names", "next_wire", "ops", "purpose", "room")

    def __init__(self, purpose: Purpose, room: int, next_wire: int, ledger: Ledger) -> None:
        self.purpose = purpose
        self.room = room  # the most steps that it may hold
        self.first_wire = self.next_wire = next_wire
        self.ledger = ledger
        self.ops: list[Op] = []
        self.names: dict[int, str] = {}

    def fresh(self) -> int:
        self.next_wire += 1
        return self.next_wire - 1

    def inner(self, purpose: Purpose, next_wire: int = 0) -> Builder:
        ledger = Ledger(outer=self.ledger if purpose == "arm" else None)
        return Builder(purpose, self.room - len(self.ops), next_wire, ledger)

    def account_for(self, op: Op) -> None:
        """A type may mention a wire any number of times, and has only its shape, so scratch steps are not checked."""
        if self.purpose != "scratch":
            self.ledger.enter(op)
