"""Requests for a picture that cannot be met."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.errors import Diagnostic


class UnknownView(Diagnostic):
    code = "runtime.unknown-view"
    view: str
    views: Sequence[str]
    message = "there is no view called `{view}`"

    @property
    def hint(self) -> str:
        return f"Choose from {', '.join(self.views)}."


class DrawingOptionOutOfRange(Diagnostic):
    code = "runtime.drawing-option-out-of-range"
    option: str
    value: object
    least: int
    most: int | None
    message = "`{option}={value}` cannot be drawn"

    @property
    def hint(self) -> str:
        allowed = f"from {self.least} to {self.most:,}" if self.most else f"of {self.least} or more"
        return f"Give a whole number {allowed}."


class UnknownPictureFormat(Diagnostic):
    code = "runtime.unknown-picture-format"
    name: str
    message = "cannot tell a picture format from the name `{name}`"
    hint = "End the name with .svg, .png, .pdf or .txt."


class UnwritablePicture(Diagnostic):
    code = "runtime.unwritable-picture"
    name: str
    system_reason: str | None
    message = "cannot write `{name}`: {system_reason}"
