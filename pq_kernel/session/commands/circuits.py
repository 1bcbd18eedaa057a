"""Commands that look at a circuit without simulating it: `:draw`, `:count` and `:export`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pq_kernel.errors import PQError, at
from pq_kernel.session import pictures
from pq_kernel.session.arguments import Option, choice, first_word, read_options, unquoted, whole_number
from pq_kernel.session.cell import Cell
from pq_kernel.session.commands.command import Request
from pq_kernel.session.outputs import Output
from pq_kernel.session.queries import Subject
from pq_kernel.session.settings import BACKEND, VIEW, Settings
from pq_kernel.session.wording import columns, counted, quoted, shortened
from pq_kernel.source import Span


def _branch(text: str) -> dict[str, bool]:
    from pq_kernel.circuit.branches import parse_branch

    return parse_branch(text)


BRANCH = Option("branch", _branch, "the outcomes of lifts to follow, such as u:1,s:0")
CONFIG = Option("config", str, "the device configuration of a Google processor")
DEVICE = BACKEND._replace(help="a device: use what it would really run")
_LAYOUT = (
    VIEW,
    Option("depth", whole_number(0), "how many levels of boxes to open"),
    Option("start", whole_number(0), "where the window on a long circuit starts"),
    Option("gates", whole_number(1), "the most gates to draw"),
    Option("wires", whole_number(1), "the most wires to draw singly"),
    Option("branches", whole_number(1), "the most branches to draw"),
)
COUNTING = (BRANCH, DEVICE, CONFIG)
DRAWING = (*_LAYOUT, *COUNTING)
EXPORTING = (*DRAWING, choice("measure", ("on", "off"), "in OpenQASM, measure the result at the end"))

_PICTURE_FORMATS = ("svg", "png", "pdf", "txt")
_CODE_FORMATS = ("qasm", "json")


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
    cell.outputs.append(drawing(cell.query.subject(request.argument), cell.snapshot.settings, request.options))


def count(cell: Cell, request: Request) -> None:
    from pq_kernel.circuit import counts

    query = cell.query
    subject = narrowed(query.subject(request.argument), query.settings, request.options)
    found = counts.count(subject.tree, query.limits)
    by_use = sorted(found.gates.items(), key=lambda gate: (-gate[1].high, gate[0]))
    rows = [("gates", str(found.total)), *((f"  {name}", str(number)) for name, number in by_use)]
    rows += [("T-count", str(found.t_count)), ("depth", str(found.depth)), ("width", str(found.width))]
    lines = [subject.title, columns(rows, indent="  ")]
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
    word, rest = first_word(request.required("a file to write", ":export bell.svg bell ()"))
    assert word is not None
    later_options, rest = read_options(rest, EXPORTING, "export")
    options, written = request.options | later_options, unquoted(word)
    kind = written if written in _CODE_FORMATS else Path(written).suffix.lower().lstrip(".")
    if kind in _CODE_FORMATS:
        code = _code(cell, kind, rest, options)
        if written == kind:
            cell.say(shortened(code.rstrip(), 100_000))
            return
        cell.files.write(cell.path(written), lambda draft: draft.write_text(code, encoding="utf-8"), word)
    elif kind in _PICTURE_FORMATS:
        cell.files.write(cell.path(written), _picture_writer(cell, rest, options), word)
    else:
        endings = quoted([f".{name}" for name in _CODE_FORMATS + _PICTURE_FORMATS], "or")
        hint = f"The file's name comes first, in quotes if it holds a space, and ends with {endings}."
        raise PQError("syntax", f"cannot tell a format from the name `{written}`", at(word), hint)
    cell.say(f"Wrote {written}.", "success")


def _code(cell: Cell, kind: str, expression: Span, options: Mapping[str, Any]) -> str:
    from pq_kernel.backends.export import to_json, to_qasm

    query = cell.query
    tree = narrowed(query.subject(expression), query.settings, options).tree
    if kind == "qasm":
        return to_qasm(tree, query.limits, measure=options.get("measure") == "on")
    return to_json(tree, query.limits)


def _picture_writer(cell: Cell, rest: Span, options: Mapping[str, Any]) -> Callable[[Path], None]:
    if rest.text.startswith(":"):
        from pq_kernel.session.commands.dispatch import picture_from

        output = picture_from(cell, rest)
    else:
        output = drawing(cell.query.subject(rest), cell.snapshot.settings, options)
    assert output.picture is not None
    return output.picture.save
