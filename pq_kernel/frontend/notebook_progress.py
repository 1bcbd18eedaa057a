"""Progress in a notebook: one display that is updated in place."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from html import escape
from typing import Any

from pq_kernel.frontend.progress import ProgressDisplay, Task


class NotebookProgress(ProgressDisplay):
    def __init__(self, publish: Callable[[str, dict[str, Any]], None]) -> None:
        super().__init__()
        self._publish = publish
        self._lasting: list[str] = []
        self._display_id: str | None = None

    def draw(self, new_jobs: list[str], task: Task | None) -> None:
        self._lasting += new_jobs
        if task is None and not self._lasting:
            # An empty update would leave a blank output in the saved notebook.
            self._publish("clear_output", {"wait": False})
            self._display_id = None
            return
        text = list(self._lasting)
        html = [escape(line) for line in self._lasting]
        if task is not None:
            value = "" if task.fraction is None else f' value="{task.fraction:.3f}"'
            text.append(task.line())
            html.append(f"{escape(task.label)} <progress{value}></progress> {task.figures}")
        kind = "update_display_data" if self._display_id else "display_data"
        self._display_id = self._display_id or uuid.uuid4().hex
        data = {"text/plain": "\n".join(text), "text/html": "<br>".join(html)}
        self._publish(kind, {"data": data, "metadata": {}, "transient": {"display_id": self._display_id}})
