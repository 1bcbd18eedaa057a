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
_Request = Callable[[NotebookCells, object], Reply]
CANCEL = "pq_kernel_cancel"  # a message on the control channel, which stops the analysis under way
FAILED = {"error": "the request failed"}


def answer(cells: NotebookCells, data: object) -> Reply:
    """The data of the one `comm_msg` that answers the data of a `comm_open`."""
    name = field(data, "request")
    if not isinstance(name, str) or name not in _REQUESTS:
        return {"error": "unknown request"}
    return _REQUESTS[name](cells, data)


def _place(data: object) -> CellPlace:
    return place_on_page(data, field(data, "cell"))


def _picture(cells: NotebookCells, data: object) -> Reply:
    return {"reply": cells.pictures.answer(data)}


def _analyse(cells: NotebookCells, data: object) -> Reply:
    text, offset = field(data, "text"), field(data, "offset")
    if not (isinstance(text, str) and isinstance(offset, int)):
        return {"error": "no text"}
    return editor_replies.findings(cells, _place(data), text, offset)


def _needing_page(reply: Callable[[NotebookCells, CellPlace], Reply]) -> _Request:
    def request(cells: NotebookCells, data: object) -> Reply:
        place = _place(data)
        return {"error": "no page"} if place.page is None else {"reply": reply(cells, place)}

    return request


def _stale(cells: NotebookCells, place: CellPlace) -> Reply:
    page = place.page or ()
    ran = {place.as_sent(cell): cells.texts[cell] for cell in page if cell in cells.texts}
    return {"stale": [place.as_sent(cell) for cell in cells.stale(page)], "ran": ran}


def _blank(cells: NotebookCells, place: CellPlace) -> Reply:
    cells.forget(place.cell)
    return {}


_REQUESTS: dict[str, _Request] = {
    "drawing": _picture,
    "state": _picture,
    "analyse": _analyse,
    "stale": _needing_page(_stale),
    "blank": _needing_page(_blank),
    "context": _needing_page(editor_replies.context),
}
