"""Answers the JupyterLab extension. The other end, which gives the format, is extension/src/kernel/channel.ts.

To add a request, add a function to `_REQUESTS`, and its types there.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pq_kernel.frontend import editor_replies
from pq_kernel.frontend.cell_place import CellPlace, field, place_on_page
from pq_kernel.frontend.notebook_cells import NotebookCells

Reply = dict[str, Any]
CANCEL = "pq_kernel_cancel"  # a message on the control channel, which stops the analysis under way
FAILED = {"error": "the request failed"}


def answer(cells: NotebookCells, data: object) -> Reply:
    """The data of the one `comm_msg` that answers the data of a `comm_open`."""
    name = field(data, "request")
    place = place_on_page(data, field(data, "cell"))
    if name in ("drawing", "state"):  # these name a picture, and need no page
        return {"reply": cells.pictures.answer(data)}
    if name == "analyse":
        text, offset = field(data, "text"), field(data, "offset")
        if not (isinstance(text, str) and isinstance(offset, int)):
            return {"error": "no text"}
        return editor_replies.findings(cells, place, text, offset)
    if not isinstance(name, str) or name not in _REQUESTS:
        return {"error": "unknown request"}
    if place.page is None:
        return {"error": "no page"}
    return {"reply": _REQUESTS[name](cells, place)}


def _stale(cells: NotebookCells, place: CellPlace) -> Reply:
    page = place.page or ()
    ran = {place.as_sent(cell): cells.texts[cell] for cell in page if cell in cells.texts}
    return {"stale": [place.as_sent(cell) for cell in cells.stale(page)], "ran": ran}


def _blank(cells: NotebookCells, place: CellPlace) -> Reply:
    cells.forget(place.cell)
    return {}


_REQUESTS: dict[str, Callable[[NotebookCells, CellPlace], Reply]] = {
    "stale": _stale,
    "blank": _blank,
    "context": editor_replies.context,
}
