"""Reads a program from a file, however its editor saved it."""

from __future__ import annotations

import codecs
import os
import re
import stat
from pathlib import PurePath

from pq_kernel.diagnostics.wording import closest
from pq_kernel.limits import Limits
from pq_kernel.source import Source
from pq_kernel.syntax.errors import source_file_errors as errors

SUFFIXES = (".pq", ".dpq", ".qasm")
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
_FORMATS: dict[bytes, errors.FileFormat] = {
    b"%PDF-": "pdf",
    b"PK\x03\x04": "zip",
    b"\xd0\xcf\x11\xe0": "office",
    b"{\\rtf": "rtf",
    b"\x89PNG": "image",
    b"\xff\xd8\xff": "image",
    b"\x1f\x8b": "gzip",
    b"<!DOCTYPE html": "html",
    b"<!doctype html": "html",
}


def is_dpq(path: PurePath) -> bool:
    return path.suffix.lower() == ".dpq"


def is_qasm(path: PurePath) -> bool:
    return path.suffix.lower() == ".qasm"


def read_source(path: str | os.PathLike[str], limits: Limits = _DEFAULT_LIMITS) -> Source:
    name = os.fspath(path)
    most = (limits.max_source + 1) * _BYTES_PER_CHARACTER
    try:
        status = os.stat(name)
        if stat.S_ISDIR(status.st_mode):
            raise errors.SourceIsFolder(name).error()
        with open(name, "rb") as file:
            # A pipe or a device has no size, and may have no end.
            size = status.st_size or _MOST_BYTES_OF_A_PIPE
            data = file.read(min(size, most) + 1)
    except FileNotFoundError:
        raise _missing_file(name).error() from None
    except (OSError, ValueError) as error:
        raise errors.UnreadableSource(name, getattr(error, "strerror", None)).error() from None
    if len(data) > most:
        raise errors.FileTooLong(name, limits.max_source).error()
    return Source(decode(data, name), name, name)


def decode(data: bytes, name: str) -> str:
    """The text of a file or a pipe, with no byte-order mark and with `\\n` for every line ending."""
    for signature, file_format in _FORMATS.items():
        if data.startswith(signature):
            raise errors.NotPlainText(name, file_format).error()
    text = _characters(data, name).lstrip("\ufeff")
    if re.search(r"[\0-\x08\x0e-\x19]", text):
        raise errors.BinaryData(name).error()
    if re.match(r'\s*\{\s*"(cells|metadata|nbformat)"', text):
        raise errors.NotebookAsSource(name).error()
    return re.sub(r"\r\r?\n|[\r\x85\u2028\u2029]", "\n", text)


def _characters(data: bytes, name: str) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            line = data[: error.start].decode(marked, "replace").count("\n") + 1
            raise errors.BrokenEncoding(name, marked.upper(), line).error() from None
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


def _missing_file(name: str) -> errors.NoSourceFile:
    folder, wanted = os.path.split(name)
    try:
        close = closest(wanted, os.listdir(folder or "."))
    except OSError:
        return errors.NoSourceFile(name, missing_folder="" if os.path.isdir(folder or ".") else folder)
    if close:
        return errors.NoSourceFile(name, similar=os.path.join(folder, close))
    return errors.NoSourceFile(name, searched_folder="" if os.path.isabs(name) else os.path.abspath(folder))
