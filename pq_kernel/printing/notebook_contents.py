"""What the steps of printing ask of a notebook."""

from __future__ import annotations

import re
from typing import Any

from nbformat import NotebookNode

Resources = dict[str, Any]  # what nbconvert passes from step to step, the files to write included
_USE_FROM_PYTHON = re.compile(r"^\s*(%%pq|(%\w*load_ext|import|from) +pq_kernel)\b", re.MULTILINE)


def has_proto_quipper(notebook: NotebookNode) -> bool:
    metadata = notebook.metadata
    if "proto-quipper" in (metadata.get("language_info", {}).get("name"), metadata.get("kernelspec", {}).get("name")):
        return True
    return any(cell.cell_type == "code" and _USE_FROM_PYTHON.search(cell.source) for cell in notebook.cells)


def outputs_of(notebook: NotebookNode) -> list[NotebookNode]:
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]
