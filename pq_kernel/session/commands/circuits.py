"""Commands that look at a circuit without simulating it: `:draw`, `:count` and `:export`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pq_kernel.errors import PQError, at
from pq_kernel.session import pictures
from pq_kernel.session.arguments import (
    Option,
    choice,
    first_word,
    part,
    read_options,
    skip_blank,
    switch,
    unquoted,
    whole_number,
)
from pq_kernel.session.cell import Cell
from pq_kernel.session.commands.command import Request
from pq_kernel.session.outputs import Output
from pq_kernel.session.queries import Subject
from pq_kernel.session.settings import BACKEND, VIEW, Settings
from pq_kernel.session.wording import columns, counted, quoted, shortened
from pq_kernel.source import Span
from pq_kernel.syntax.characters import plain


def _branch(text: str) -> dict[str, bool]:
    from pq_kernel.circuit.branches import parse_branch

    return parse_branch(text)


def _depth(text: str) -> int:
    return _EVERY_LEVEL if text == "all" else whole_number(0)(text)


_EVERY_LEVEL = 10**6
_CLIFFORD_AND_T = re.compile(r"(Init|Term)[01]|Meas|Discard|[HXYZ]|[ST](dg)?|CNOT|CZ|SWAP")
_FILE = re.compile(r""""[^"\n]*"?|'[^'\n]*'|[^\s(\\]\S*\.[A-Za-z]\w*""")
BRANCH = Option("branch", _branch, "the outcomes of lifts to follow, such as u:1,s:0")
CONFIG = Option("config", str, "the device configuration of a Google processor")
DEVICE = BACKEND._replace(help="a device: use what it would really run")
_LAYOUT = (
    VIEW,
    Option("depth", _depth, "how many levels of boxes to open, or all", ("all",)),
    Option("start", whole_number(0), "where the window on a long circuit starts"),
    Option("gates", whole_number(1), "the most gates to draw"),
    Option("wires", whole_number(1), "the most wires to draw singly"),
    Option("branches", whole_number(1), "the most branches to draw"),
)
COUNTING = (BRANCH, DEVICE, CONFIG)
DRAWING = (*_LAYOUT, *COUNTING)
_PICTURE_FORMATS = ("svg", "png", "pdf", "txt")
_CODE_FORMATS = ("qasm", "json")
_FORMATS = {name: name for name in _CODE_FORMATS + _PICTURE_FORMATS} | {
    "qasm3": "qasm",
    "openqasm": "qasm",
    "cirq": "json",
}
EXPORTING = (
    *DRAWING,
    Option("measure", switch, "in OpenQASM, measure the result at the end", ("on", "off")),
    choice("format", tuple(_FORMATS), "the format, where the file's name does not tell it"),
)


def narrowed(subject: Subject, settings: Settings, options: Mapping[str, Any]) -> Subject:
    """The chosen branch of a circuit, as the chosen device would run it."""
    tree, name = subject.tree, subject.name
    if "branch" in options:
        from pq_kernel.circuit.branches import select

        tree = select(tree, options["branch"], settings.limits)
    if "backend" in options:
        from pq_kernel.backends import devices

        if devices.is_device(options["backend"]):
            tree = devices.compiled(tree, options["backend"], settings.limits, options.get("config", ""))
            return Subject(tree, f"{name} on {tree.name}", "")
    return subject._replace(tree=tree)


def drawing(subject: Subject, settings: Settings, options: Mapping[str, Any]) -> Output:
    subject = narrowed(subject, settings, options)
    layout = {option.name: options[option.name] for option in _LAYOUT if option.name in options}
    return pictures.circuit_output(subject.tree, settings, subject.title, **layout)


def draw(cell: Cell, request: Request) -> None:
    subject = cell.query.subject(request.argument)
    if cell.outputs and not cell.outputs[-1].has_picture and cell.outputs[-1].text == subject.title:
        cell.outputs.pop()  # the definition just above, which the picture's title repeats
    cell.outputs.append(drawing(subject, cell.snapshot.settings, request.options))


def count(cell: Cell, request: Request) -> None:
    from pq_kernel.circuit import counts

    query = cell.query
    subject = narrowed(query.subject(request.argument), query.settings, request.options)
    found = counts.count(subject.tree, query.limits)
    by_use = sorted(found.gates.items(), key=lambda gate: (-gate[1].high, gate[0]))
    rows = [("gates", str(found.total)), *((f"  {name}", str(number)) for name, number in by_use)]
    rows += [("T-count", str(found.t_count)), ("depth", str(found.depth)), ("width", str(found.width))]
    lines = [subject.title, columns(rows, indent="  ")]
    if others := [name for name, _ in by_use if not _CLIFFORD_AND_T.fullmatch(name)]:
        lines.append(f"The T-count is taken without compiling {quoted(others, 'or')} to Clifford and T gates.")
    if not found.complete:
        lines.append(f"The tree goes on. These figures cover the shortest {_branches(found.branches)}.")
    elif not found.exact:
        lines.append(f"These are bounds over {_branches(found.branches)}: with no conditional gate, and with all.")
    elif found.branches > 1:
        lines.append(f"A range is the least and the most over {_branches(found.branches)}.")
    cell.say(shortened("\n".join(lines), 10_000))


def _branches(number: int) -> str:
    return counted(number, "branch", "branches") if number < 10**9 else f"about 2^{number.bit_length() - 1} branches"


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
    from pq_kernel.backends.export import to_json, to_qasm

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
