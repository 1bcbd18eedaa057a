"""What a cell hands to a front end."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from pq_kernel.session.guard import guarded, held_lock

if TYPE_CHECKING:
    from pq_kernel.render.picture import Picture

OutputKind = Literal["result", "note", "success", "mistake"]
Bundle = dict[str, str]
Metadata = dict[str, dict[str, str]]

_PLAIN_WIDTH = 100
# The colour is in a rule beside the text, so that the text suits any theme.
_HTML_STYLE = (
    "margin:0;padding-left:8px;white-space:pre-wrap;word-break:normal;font-size:13px;"
    "font-family:var(--jp-code-font-family,monospace)"  # nbconvert's HTML would use a font in which carets miss
)
_HTML_COLOURS = {"note": "#999999", "success": "#009e73", "mistake": "#e69f00"}


class Output:
    """Some text, or a picture that is made only when a form of it is asked for. Making it may raise a `PQError`."""

    def __init__(self, content: str | Callable[[], Picture], kind: OutputKind = "result") -> None:
        self.kind = kind
        """One of `result`, `note`, `success` and `mistake`."""
        self.lock = held_lock()
        self._content = content
        self._picture: Picture | None = None

    @property
    def has_picture(self) -> bool:
        return not isinstance(self._content, str)

    @property
    def picture(self) -> Picture | None:
        if self._picture is None and not isinstance(self._content, str):
            with guarded(self.lock):
                self._picture = self._content()
        return self._picture

    @property
    def text(self) -> str:
        """The output as a terminal shows it."""
        return self.terminal_text()

    def terminal_text(self, width: int = _PLAIN_WIDTH, unicode: bool = True) -> str:
        with guarded(self.lock):
            if self.picture is not None:
                return self.picture.text(width, unicode)
            text = str(self._content)
            if unicode or text.isascii():
                return text
            from pq_kernel.render.notation.terminal_text import to_ascii  # a session starts without it

            return to_ascii(text)

    def mimebundle(self) -> Bundle:
        """The forms that a notebook can show, by their MIME types."""
        with guarded(self.lock):
            if self.picture is not None:
                return self.picture.mimebundle()
            if self.kind == "result":
                return {"text/plain": self.text}
            from html import escape  # a session starts without it

            style = f"{_HTML_STYLE};border-left:3px solid {_HTML_COLOURS[self.kind]}"
            return {"text/plain": self.text, "text/html": f'<pre style="{style}">{escape(self.text)}</pre>'}

    def metadata(self) -> Metadata:
        with guarded(self.lock):
            return {} if self.picture is None else self.picture.metadata()

    def _repr_mimebundle_(self, **_: object) -> tuple[Bundle, Metadata]:
        return self.mimebundle(), self.metadata()

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return "<Output: a picture>" if self.has_picture else f"<Output: {self._content!r}>"


class Outputs(list[Output]):
    """A cell's outputs, which a Python notebook shows one after another."""

    def _ipython_display_(self) -> None:
        from IPython.display import display  # a session starts without it

        display(*self)  # type: ignore[no-untyped-call]
