"""Files that cannot be read, or that do not hold a program."""

from __future__ import annotations

from typing import Literal

from pq_kernel.diagnostics.wording import did_you_mean
from pq_kernel.errors import Diagnostic

FileFormat = Literal["pdf", "zip", "office", "rtf", "image", "gzip", "html"]

_FORMAT_NAMES: dict[FileFormat, str] = {
    "pdf": "a PDF document",
    "zip": "a zip archive or an office document",
    "office": "an office document",
    "rtf": "a rich-text document",
    "image": "an image",
    "gzip": "a compressed file",
    "html": "a web page",
}
_SAVE_HINT = "Save the program as plain text, in UTF-8."
_SPLIT_HINT = "Split it up, or raise the limit with `:set max_source`."


class SourceIsFolder(Diagnostic):
    code = "scope.source-is-folder"
    name: str
    message = "`{name}` is a folder, not a file"
    hint = "Name a .pq or .dpq file inside it."


class NoSourceFile(Diagnostic):
    """Check the spelling, and the folder from which the name is read.

    The hint names a `similar` file, a `missing_folder` or the folder in which a relative name was sought.
    """

    code = "scope.no-source-file"
    name: str
    similar: str = ""
    missing_folder: str = ""
    searched_folder: str = ""
    message = "there is no file `{name}`"

    @property
    def hint(self) -> str:
        if self.similar:
            return did_you_mean(self.similar)
        if self.missing_folder:
            return f"There is no folder `{self.missing_folder}`."
        return self.searched_folder and f"It was looked for in `{self.searched_folder}`."


class UnreadableSource(Diagnostic):
    """A program's file cannot be read."""

    code = "scope.unreadable-source"
    name: str
    system_reason: str | None

    @property
    def message(self) -> str:
        return f"cannot read `{self.name}`: {(self.system_reason or 'it is not a valid file name').lower()}"


class FileTooLong(Diagnostic):
    """Reading stopped at the limit, so the length is not known."""

    code = "limit.file-too-long"
    name: str
    limit: int
    message = "`{name}` is longer than the limit of {limit:,} characters"
    hint = _SPLIT_HINT


class SourceTooLong(Diagnostic):
    code = "limit.source-too-long"
    name: str
    size: int
    limit: int
    message = "{name} has {size:,} characters, and the limit is {limit:,}"
    hint = _SPLIT_HINT


class NotPlainText(Diagnostic):
    """A file is a PDF, an office document, a notebook or binary, and not a program."""

    code = "syntax.not-plain-text"
    name: str
    file_format: FileFormat
    hint = _SAVE_HINT

    @property
    def message(self) -> str:
        return f"`{self.name}` is {_FORMAT_NAMES[self.file_format]}, not a program"


class BinaryData(Diagnostic):
    code = "syntax.binary-data"
    name: str
    message = "`{name}` holds binary data, not a program"
    hint = _SAVE_HINT


class NotebookAsSource(Diagnostic):
    code = "syntax.notebook-as-source"
    name: str
    message = "`{name}` is a Jupyter notebook, not a program"
    hint = "Open it with `pq lab`. To make a program of it, run its cells and then `:save` the session."


class BrokenEncoding(Diagnostic):
    code = "syntax.broken-encoding"
    name: str
    encoding: str
    line: int
    message = "`{name}` is marked as {encoding}, but line {line} is not valid in that encoding"
    hint = f"It may be damaged or cut short. {_SAVE_HINT}"
