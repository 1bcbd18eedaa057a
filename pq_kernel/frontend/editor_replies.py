"""What the extension's editor asks of the kernel. The formats are in extension/src/kernel/channel.ts."""

from __future__ import annotations

import re
from typing import Any

from pq_kernel.errors import PQError
from pq_kernel.frontend.cell_place import CellPlace
from pq_kernel.frontend.notebook_cells import NotebookCells
from pq_kernel.source import Source, Span

_MAGIC = re.compile(r"\A(\s*)%%pq(?=\s|$)")
_MOST_MISTAKES = 100


def findings(cells: NotebookCells, place: CellPlace, text: str, offset: int) -> dict[str, Any]:
    """The whole answer. `%%pq` is blanked and not cut out, so that every place stays where it is in the cell."""
    analysis = cells.analyse(place, _MAGIC.sub(r"\1    ", text))
    if analysis is None:
        return {"error": "cancelled"}
    source, typing, uses = analysis.source, analysis.type_at(offset), analysis.uses_at(offset)
    reply: dict[str, Any] = {
        "mistakes": [_mistake(error, source) for error in analysis.errors[:_MOST_MISTAKES]],
        "typing": None,
        "bindings": [_place(uses.binding)] if uses and uses.binding and uses.binding.source is source else [],
        "uses": [_place(use) for use in uses.uses] if uses else [],
    }
    if typing:
        alive = [f"{variable.name} : {variable.type}" for variable in typing.alive]
        shown = f"{typing.name} : {typing.text}" if typing.name else typing.text
        reply["typing"] = _place(typing.span) | {"text": shown, "doc": typing.doc, "alive": alive}
    return {"reply": reply}


def _mistake(error: PQError, source: Source) -> dict[str, Any]:
    places = [_place(span) | {"label": label} for span, label in error.labels if span.source is source]
    is_hole = error.code == "type.unfilled-hole"
    return {"message": error.message, "hint": error.hint, "isHole": is_hole, "places": places}


def _place(span: Span) -> dict[str, Any]:
    return {"from": span.start, "to": span.end}


def context(cells: NotebookCells, place: CellPlace) -> dict[str, Any]:
    found = cells.context_after(place)
    picture = found.circuit and found.circuit.picture
    failure = found.failure
    where = f" in {failure.labels[0].span.source.name}" if failure and failure.labels else ""
    return {
        "linear": list(found.linear.items()),
        "parameters": list(found.parameters.items()),
        "status": found.status,
        "picture": picture and {"svg": picture.mimebundle()["image/svg+xml"], "alt": picture.alt},
        "note": f"This is only as far as the page works. There is an error{where}: {failure.message}"
        if failure
        else "",
    }
