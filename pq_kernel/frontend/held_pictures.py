"""The circuits behind a notebook's latest pictures, which the extension asks about. See extension/src/pictures/."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING, Any

from pq_kernel.errors import InternalFault, PQError
from pq_kernel.frontend.cell_place import CHANNEL, CellPlace, field
from pq_kernel.session.display.outputs import Metadata, Output
from pq_kernel.session.guard import SessionLock, guarded

if TYPE_CHECKING:
    from pq_kernel.session.display.live_circuits import LiveCircuit

MOST_HELD = 100
_SVG = "image/svg+xml"


class HeldPictures:
    def __init__(self) -> None:
        self._held: dict[str, tuple[str | None, LiveCircuit, SessionLock]] = {}  # least recently used first

    def metadata(self, output: Output, place: CellPlace) -> Metadata:
        """An output's metadata. If the extension ran the cell, that of a circuit has a name to ask for it by."""
        metadata = output.metadata()
        if place.page is None or _SVG not in metadata:
            return metadata
        # A session starts without the renderer.
        from pq_kernel.render.diagrams.circuit_diagram import CircuitPicture
        from pq_kernel.session.display.live_circuits import LiveCircuit

        if not isinstance(output.picture, CircuitPicture):
            return metadata
        # Random, since a stored name must mean nothing to a later kernel, and two circuits can look alike.
        name = os.urandom(8).hex()
        self._held[name] = place.cell, LiveCircuit(output.picture), output.lock
        if len(self._held) > MOST_HELD:
            del self._held[next(iter(self._held))]
        return {_SVG: {**metadata[_SVG], CHANNEL: name}}

    def release(self, cell: str | None) -> None:
        self._held = {name: held for name, held in self._held.items() if held[0] != cell}

    def answer(self, request: object) -> dict[str, Any] | None:
        """The drawing, or the state if a `step` is given. None if the picture is no longer held."""
        from pq_kernel.render.diagrams.layout.reader_choices import Choices  # a session starts without it

        name, step, start = (field(request, key) for key in ("picture", "step", "start"))
        if not isinstance(name, str) or name not in self._held:
            return None
        _, circuit, lock = self._held[name] = self._held.pop(name)
        boxes = [
            (_path(field(box, "branch")), _address(field(box, "at")), field(box, "open") is True)
            for box in _items(field(request, "boxes"))
        ]
        folded, grown = [frozenset(map(_path, _items(field(request, key)))) for key in ("folded", "grown")]
        choices = Choices(tuple(boxes), folded, grown, start if type(start) is int and start > 0 else None)
        try:
            with guarded(lock):
                if step is None:
                    return circuit.drawing(choices)
                at = field(step, "at")
                return circuit.state(choices, _path(field(step, "branch")), None if at is None else _address(at))
        except InternalFault:
            raise
        except PQError as error:
            return {"note": f"{error.message[:1].upper()}{error.message[1:]}."}


def _items(listed: object) -> list[object]:
    return listed if isinstance(listed, list) else []


def _path(written: object) -> tuple[bool, ...]:
    return tuple([digit == "1" for digit in re.findall("[01]", written)]) if isinstance(written, str) else ()


def _address(listed: object) -> tuple[int, ...]:
    return tuple([index if type(index) is int else -1 for index in _items(listed)])
