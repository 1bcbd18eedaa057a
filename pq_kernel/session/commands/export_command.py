"""`:export`: a circuit as code for other tools, or any picture as a file."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pq_kernel.diagnostics.wording import quoted
from pq_kernel.errors import PQError, at
from pq_kernel.session.commands.command import Request
from pq_kernel.session.commands.draw_count import DRAWING, drawing, narrowed
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import (
    Option,
    choice,
    first_word,
    part,
    read_options,
    skip_blank,
    switch,
    unquoted,
)
from pq_kernel.session.session_wording import shortened
from pq_kernel.source import Span
from pq_kernel.syntax.lookalikes import plain

_FILE = re.compile(r""""[^"\n]*"?|'[^'\n]*'|[^\s(\\]\S*\.[A-Za-z]\w*""")  # quoted, or with a suffix
_PICTURE_FORMATS = ("svg", "png", "pdf", "txt")
_CODE_FORMATS = ("qasm", "json")
_SYNONYMS = {"qasm3": "qasm", "openqasm": "qasm", "cirq": "json"}
_FORMATS = {name: name for name in _CODE_FORMATS + _PICTURE_FORMATS} | _SYNONYMS
EXPORTING = (
    *DRAWING,
    Option("measure", switch, "in OpenQASM, measure the result at the end", ("on", "off")),
    choice("format", tuple(_FORMATS), "the format, where the file's name does not tell it"),
)


def export(cell: Cell, request: Request) -> None:
    options, rest = dict(request.options), request.argument
    word, after = first_word(rest)
    if word and word.text.lower() in _FORMATS:
        options["format"], rest = word.text.lower(), after
    file, rest = _file_and_rest(rest)
    later_options, rest = read_options(rest, EXPORTING, "export")
    options |= later_options
    written = unquoted(file) if file else ""
    kind = _FORMATS.get(options.get("format") or Path(written).suffix.lower().lstrip("."))
    if kind is None or (file is None and kind in _PICTURE_FORMATS):
        endings = quoted([f".{name}" for name in _CODE_FORMATS + _PICTURE_FORMATS], "or")
        hint = f"Write `:export bell.svg bell ()`. The name ends with {endings}, and goes in quotes if it has a space."
        message = f"cannot tell a format from the name `{written}`" if file else "`:export` needs a file to write"
        raise PQError("syntax", message, at(file or word), hint)
    if file is None:
        cell.say(shortened(_code(cell, kind, rest, options).rstrip(), 100_000))
        return
    if kind in _CODE_FORMATS:
        code = _code(cell, kind, rest, options)
        cell.files.write(cell.path(written), lambda draft: draft.write_text(code, encoding="utf-8"), file)
    else:
        written += "" if Path(written).suffix.lower() == f".{kind}" else f".{kind}"
        cell.files.write(cell.path(written), _picture_writer(cell, rest, options), file)
    cell.say(f"Wrote {written}.", "success")


def _file_and_rest(span: Span) -> tuple[Span | None, Span]:
    """A file's name at either end of the text. Its quotes or its suffix tell it from the expression."""
    word, rest = first_word(span)
    if word and _FILE.fullmatch(plain(word.text)):
        return word, rest
    if last := re.search(rf"\s({_FILE.pattern})$", plain(span.text)):
        return part(span, last.start(1)), skip_blank(part(span, 0, last.start()))
    return None, span


def _code(cell: Cell, kind: str, expression: Span, options: Mapping[str, Any]) -> str:
    from pq_kernel.backends.formats.export import to_json, to_qasm

    query = cell.query
    tree = narrowed(query.subject(expression), query.settings, options).tree
    if kind == "qasm":
        return to_qasm(tree, query.limits, measure=options.get("measure", False))
    return to_json(tree, query.limits)


def _picture_writer(cell: Cell, rest: Span, options: Mapping[str, Any]) -> Callable[[Path], None]:
    if rest.text.startswith(":"):
        from pq_kernel.session.commands.dispatch import picture_from

        output = picture_from(cell, rest)
    else:
        output = drawing(cell.query.subject(rest), cell.snapshot.settings, options)
    assert output.picture is not None
    return output.picture.save
