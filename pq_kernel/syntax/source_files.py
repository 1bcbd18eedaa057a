"""Reads a program from a file, however its editor saved it."""

from __future__ import annotations

import codecs
import os
import re
import stat
from pathlib import PurePath

from pq_kernel.diagnostics.wording import closest, did_you_mean
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits
from pq_kernel.source import Source

SUFFIXES = (".pq", ".dpq")
_DEFAULT_LIMITS = Limits()
_BYTES_PER_CHARACTER = 4
_MOST_BYTES_OF_A_PIPE = 2**30 - 1
# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_FORMATS = {
    b"%PDF-": "a PDF document",
    b"PK\x03\x04": "a zip archive or an office document",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"{\\rtf": "a rich-text document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\x1f\x8b": "a compressed file",
    b"<!DOCTYPE html": "a web page",
    b"<!doctype html": "a web page",
}
_SAVE_HINT = "Save the program as plain text, in UTF-8."


def is_dpq(path: PurePath) -> bool:
    return path.suffix.lower() == ".dpq"


def read_source(path: str | os.PathLike[str], limits: Limits = _DEFAULT_LIMITS) -> Source:
    name = os.fspath(path)
    most = (limits.max_source + 1) * _BYTES_PER_CHARACTER
    try:
        status = os.stat(name)
        if stat.S_ISDIR(status.st_mode):
            raise PQError("scope", f"`{name}` is a folder, not a file", hint="Name a .pq or .dpq file inside it.")
        with open(name, "rb") as file:
            # A pipe or a device has no size, and may have no end.
            size = status.st_size or _MOST_BYTES_OF_A_PIPE
            data = file.read(min(size, most) + 1)
    except FileNotFoundError:
        raise PQError("scope", f"there is no file `{name}`", hint=_nearby(name)) from None
    except (OSError, ValueError) as error:
        reason = (getattr(error, "strerror", None) or "it is not a valid file name").lower()
        raise PQError("scope", f"cannot read `{name}`: {reason}") from None
    if len(data) > most:
        message = f"`{name}` is longer than the limit of {limits.max_source:,} characters"
        raise PQError("limit", message, hint="Split it up, or raise the limit with `:set max_source`.")
    return Source(decode(data, name), name, name)


def decode(data: bytes, name: str) -> str:
    """The text of a file or a pipe, with no byte-order mark and with `\\n` for every line ending."""
    for signature, what in _FORMATS.items():
        if data.startswith(signature):
            raise PQError("syntax", f"`{name}` is {what}, not a program", hint=_SAVE_HINT)
    text = _characters(data, name).lstrip("\ufeff")
    if re.search(r"[\0-\x08\x0e-\x19]", text):
        raise PQError("syntax", f"`{name}` holds binary data, not a program", hint=_SAVE_HINT)
    if re.match(r'\s*\{\s*"(cells|metadata|nbformat)"', text):
        hint = "Open it with `pq lab`. To make a program of it, run its cells and then `:save` the session."
        raise PQError("syntax", f"`{name}` is a Jupyter notebook, not a program", hint=hint)
    return re.sub(r"\r\r?\n|[\r\x85\u2028\u2029]", "\n", text)


def _characters(data: bytes, name: str) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            line = data[: error.start].decode(marked, "replace").count("\n") + 1
            message = f"`{name}` is marked as {marked.upper()}, but line {line} is not valid in that encoding"
            raise PQError("syntax", message, hint=f"It may be damaged or cut short. {_SAVE_HINT}") from None
    # Line by line, since a file that was edited on two systems has some lines in each encoding.
    return "".join(_line(line) for line in data.splitlines(keepends=True))


def _line(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark shows in where the zero bytes of its ASCII characters fall."""
    sample = data[:4096]
    if sample.count(0) * 8 <= len(sample):
        return None
    zeros = [sample[offset::4].count(0) for offset in range(4)]
    if min(zeros[2], zeros[3]) > 0.9 * len(sample) / 4:
        return "utf-32-le"
    if min(zeros[0], zeros[1]) > 0.9 * len(sample) / 4:
        return "utf-32-be"
    return "utf-16-le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "utf-16-be"


def _nearby(name: str) -> str:
    folder, wanted = os.path.split(name)
    try:
        close = closest(wanted, os.listdir(folder or "."))
    except OSError:
        return f"There is no folder `{folder}`." if not os.path.isdir(folder or ".") else ""
    if close:
        return did_you_mean(os.path.join(folder, close))
    return "" if os.path.isabs(name) else f"It was looked for in `{os.path.abspath(folder)}`."
