"""The values of the types Circ and QChan."""

from __future__ import annotations

from collections.abc import Mapping

from pq_kernel.circuit.boxes import Box
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.source import Span


class CircuitValue:
    """A box, with the values that hold its input and its output wires."""

    __slots__ = ("box", "input", "output")

    def __init__(self, box: Box, input: Value, output: Value) -> None:
        self.box = box
        self.input = input
        self.output = output


class ChannelValue:
    """A boxed function that lifts, or returns a function that holds wires. It is run again at each application."""

    __slots__ = ("function", "input", "input_names", "lifts_at", "name", "place")

    def __init__(
        self,
        function: Value,
        input: Value,
        input_names: Mapping[int, str],
        name: str,
        lifts_at: Span | None,
        place: Span | None,
    ) -> None:
        self.function = function
        self.input = input
        self.input_names = input_names
        self.name = name
        self.lifts_at = lifts_at
        self.place = place  # where it is boxed

    def forced(self) -> Value:
        """The function, ready to apply. This may fork too, and is not `transparent`, since the application waits."""
        return self.function()
