"""What every drawing function returns.

The canvas needs fontTools, and figures need matplotlib. They are imported inside the methods that use them, so that a
session starts without them and a terminal never loads them.
"""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.render.notation.terminal_text import clip, spell, wrap
from pq_kernel.render.picture_errors import UnknownPictureFormat, UnknownView, UnwritablePicture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pq_kernel.render.canvas.scene import Scene

FORMATS = ("svg", "png", "pdf", "txt")
NARROWEST = 20
# JupyterLab scrolls a wide SVG and never shrinks it, so we do, as far as it stays easy to read.
NOTEBOOK_PIXELS = 730
SMALLEST_SCALE = 0.82


class Picture(ABC):
    """A drawing in every form. Nothing is laid out, and nothing heavy is imported, until a form is asked for."""

    def __init__(self, title: str = "", note: str = "") -> None:
        self.title = title
        self._note = note

    @abstractmethod
    def _lines(self, width: int, unicode: bool) -> list[str]:
        """The text form, without the title and the notes."""

    @abstractmethod
    def _body(self) -> Scene:
        """The vector form, without the title and the notes."""

    @abstractmethod
    def _description(self) -> str:
        """What the picture shows, in sentences."""

    def _own_notes(self) -> Sequence[str]:
        """What the picture left out, and how to see it."""
        return ()

    @property
    def notes(self) -> list[str]:
        return [note for note in (*self._own_notes(), self._note) if note]

    @property
    def alt(self) -> str:
        """Alternative text, for a reader who cannot see the picture."""
        return " ".join(filter(None, (self.title and f"{self.title}.", self._description(), *self.notes)))

    def text(self, width: int = 100, unicode: bool = True) -> str:
        """Lines of at most `width` terminal cells, in ASCII unless `unicode`."""
        width = max(width, NARROWEST)
        lines = wrap(spell(self.title, unicode), width)
        lines += [clip(spell(line.rstrip(), unicode), width, unicode) for line in self._lines(width, unicode)]
        for note in self.notes:
            lines += wrap(spell(note, unicode), width)
        return "\n".join(lines)

    @cached_property
    def scene(self) -> Scene:
        from pq_kernel.render.canvas.page import page

        return page(self._body(), self.title, self.notes)

    def svg(self, scale: float = 1) -> str:
        from pq_kernel.render.canvas.svg import to_svg

        return to_svg(self.scene, self.alt, scale)

    def figure(self) -> Figure:
        """A new matplotlib figure, unknown to pyplot."""
        from pq_kernel.render.canvas.figure import to_figure

        return to_figure(self.scene)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture in the format that the file's suffix names."""
        name = os.fspath(path)
        suffix = os.path.splitext(name)[1].lower().lstrip(".")
        if suffix not in FORMATS:
            raise UnknownPictureFormat(name).error()
        content = self._encoded(suffix)
        try:
            with open(name, "wb") as file:
                file.write(content)
        except OSError as error:
            raise UnwritablePicture(name, error.strerror).error() from error

    def _encoded(self, suffix: str) -> bytes:
        if suffix == "svg":
            return self.svg().encode()
        if suffix == "txt":
            return f"{self.text()}\n".encode()
        from pq_kernel.render.canvas.figure import encode

        return encode(self.figure(), suffix, self.alt)

    def mimebundle(self) -> dict[str, str]:
        scale = min(max(NOTEBOOK_PIXELS / self.scene.width, SMALLEST_SCALE), 1)
        return {"image/svg+xml": self.svg(scale), "text/plain": self.text()}

    def metadata(self) -> dict[str, dict[str, str]]:
        return {"image/svg+xml": {"alt": self.alt}}

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, dict[str, str]]]:
        return self.mimebundle(), self.metadata()

    def __str__(self) -> str:
        return self.text()


def check_view(view: str, views: Sequence[str]) -> None:
    if view not in views:
        raise UnknownView(view, views).error()
