"""Deciding which gates are fused together. It depends only on the qubits that they touch."""

from __future__ import annotations

from typing import Generic, TypeVar

Factor = TypeVar("Factor")


class Block(Generic[Factor]):
    __slots__ = ("factors", "number", "places")

    def __init__(self, number: int) -> None:
        self.number = number
        self.places: set[int] = set()
        self.factors: list[Factor] = []


class BlockLayout(Generic[Factor]):
    """A gate joins the last block that touches any of its qubits, if there is room, and otherwise starts one."""

    def __init__(self, widest: int) -> None:
        self.widest = widest
        self._blocks: list[Block[Factor]] = []
        self._last: dict[int, Block[Factor]] = {}

    def factors_for(self, places: tuple[int, ...]) -> list[Factor]:
        """Where to add the next gate, which is on those places."""
        last = self._last
        block = None
        for place in places:
            other = last.get(place)
            if other is not None and (block is None or other.number > block.number):
                block = other
        if block is None or len(joined := block.places.union(places)) > self.widest:
            block, joined = Block(len(self._blocks)), set(places)
            self._blocks.append(block)
        block.places = joined
        for place in places:
            last[place] = block
        return block.factors

    def finished(self) -> list[Block[Factor]]:
        """The blocks, with neighbours joined where both fit. Joining them sooner would leave no room to grow."""
        packed: list[Block[Factor]] = []
        for block in self._blocks:
            if packed and len(joined := packed[-1].places | block.places) <= self.widest:
                packed[-1].places = joined
                packed[-1].factors += block.factors
            else:
                packed.append(block)
        return packed
