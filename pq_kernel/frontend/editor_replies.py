"""What the extension's editor asks of the kernel. The formats are in extension/src/kernel/channel.ts."""

from __future__ import annotations

from typing import Any

from pq_kernel.frontend.cell_place import Place
from pq_kernel.frontend.notebook_cells import NotebookCells


def context(cells: NotebookCells, place: Place) -> dict[str, Any]:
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
