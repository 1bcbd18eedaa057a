"""Lays out a PQError: the message, each place with its source line, and the hint."""

from __future__ import annotations

import re
import unicodedata
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.diagnostics.labels import Label
from pq_kernel.diagnostics.wording import character_cells
from pq_kernel.source import TAB_STOP, Source

if TYPE_CHECKING:
    from pq_kernel.diagnostics.diagnostic import PQError

WIDTH = 100
NOTEBOOK_WIDTH = 88  # what JupyterLab has room for in a window of 1200 pixels
_LONGEST_LINE = WIDTH + 20  # of source that is shown whole
_CONTEXT = 30  # characters kept on each side of a place in a line that is too long
_LINES_AT_EACH_END = 2  # of a place that runs over many lines


class _Mark(NamedTuple):
    """The part of a label that lies on one line, as offsets into that line."""

    start: int
    end: int
    text: str
    is_main: bool


class _Line(NamedTuple):
    text: str
    marks: list[_Mark]


def render(error: PQError) -> str:
    first, *rest = error.message.split("\n")
    output = [f"error: {first}", *(f"  {line}" for line in rest)]
    by_source: dict[Source, list[tuple[Label, bool]]] = {}
    for position, label in enumerate(error.labels):
        by_source.setdefault(label.span.source, []).append((label, position == 0))
    for source, labels in by_source.items():
        output.append(f"  {source.name}, line {labels[0][0].span.line}")
        output += _excerpt(labels)
    for paragraph in error.hint.splitlines():
        output += [f"  {line}" for line in wrap(paragraph, WIDTH - 2)]
    # Lone surrogates, from a badly decoded terminal, could not be printed.
    return "\n".join(line.rstrip() for line in output).encode(errors="replace").decode()


def fitted(error: PQError, width: int = NOTEBOOK_WIDTH) -> PQError:
    """The error with its sentences broken between words, where a narrow screen would break them anywhere."""

    def fit(text: str, margin: int) -> str:
        return "\n".join(line for paragraph in text.split("\n") for line in wrap(paragraph, width - margin))

    if width >= WIDTH:
        return error
    narrow = error.amended(fit(error.message, len("error: ")), hint=fit(error.hint, len("  ")))
    narrow.others = tuple([fitted(other, width) for other in error.others])
    return narrow


def wrap(paragraph: str, width: int) -> list[str]:
    """Break at spaces outside `code`. An indented line is a table or an example, and is kept whole."""
    if len(paragraph) <= width or paragraph.startswith(" "):
        return [paragraph]
    lines: list[str] = []
    for word in re.findall(r"(?:`[^`]*`|\S)+", paragraph):
        if lines and len(lines[-1]) + 1 + len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _excerpt(labels: list[tuple[Label, bool]]) -> list[str]:
    lines: dict[int, _Line] = {}
    for label, is_main in labels:
        _mark(lines, label, is_main)
    gutter = len(str(max(lines)))
    output: list[str] = []
    for number in sorted(lines):
        if output and number - 1 not in lines:
            output.append(f"  {'':>{gutter}} :")
        text, columns = _displayed(lines[number])
        output.append(f"  {number:>{gutter}} | {text}")
        marks = [mark._replace(start=columns[mark.start], end=columns[mark.end]) for mark in lines[number].marks]
        output += [f"  {'':>{gutter}} | {row}" for row in _underlines(marks)]
    return output


def _mark(lines: dict[int, _Line], label: Label, is_main: bool) -> None:
    """Add a label to the lines that it covers. Its words go under the last."""
    text = label.span.source.text
    start = min(label.span.start, len(text))
    end = start + len(text[start : label.span.end].rstrip())
    first_start, last_end = text.rfind("\n", 0, start) + 1, text.find("\n", end)
    covered = text[first_start : len(text) if last_end < 0 else last_end].split("\n")
    number, last = label.span.line, len(covered) - 1
    for index, line in enumerate(covered):
        if last > 2 * _LINES_AT_EACH_END and _LINES_AT_EACH_END <= index <= last - _LINES_AT_EACH_END:
            continue
        left = start - first_start if index == 0 else len(line) - len(line.lstrip())
        right = end - (text.rfind("\n", 0, end) + 1) if index == last else len(line.rstrip())
        shown = lines.setdefault(number + index, _Line(line, []))
        if right > left or index == last:
            shown.marks.append(_Mark(left, max(left, right), label.text if index == last else "", is_main))


def _displayed(line: _Line) -> tuple[str, dict[int, int]]:
    """The line as printed, and the screen column of each offset that is shown."""
    pieces, columns, column, shown_to = [], {}, 0, 0
    for start, end in _windows(line):
        if start > shown_to:
            pieces.append("...")
            column += 3
        for offset in range(start, end):
            columns[offset] = column
            piece, width = _glyph(line.text[offset], column)
            pieces.append(piece)
            column += width
        columns[end], shown_to = column, end
    return "".join(pieces) + ("..." if shown_to < len(line.text) else ""), columns


def _windows(line: _Line) -> list[tuple[int, int]]:
    """The ranges to show: all of a line of ordinary length, and the ends of each mark in a longer one."""
    length = len(line.text)
    if length <= _LONGEST_LINE:
        return [(0, length)]
    windows: list[tuple[int, int]] = []
    for offset in sorted({offset for mark in line.marks for offset in (mark.start, mark.end)}):
        start, end = max(offset - _CONTEXT, 0), min(offset + _CONTEXT, length)
        if windows and start <= windows[-1][1] + 3:
            start = windows.pop()[0]
        windows.append((start, end))
    return windows


def _glyph(character: str, column: int) -> tuple[str, int]:
    """What to print for a character, and how many columns that takes."""
    if character == "\t":
        width = TAB_STOP - column % TAB_STOP
        return " " * width, width
    category = unicodedata.category(character)
    if character == "\r" or category == "Cf":
        return "", 0
    if category in ("Cc", "Cs", "Zl", "Zp"):
        return "?", 1  # a control character could move the terminal's cursor
    return character, character_cells(character)


def _underlines(marks: list[_Mark]) -> list[str]:
    """One row of marks with the words of the rightmost beside it, then the words of each other under its start."""
    marks = [mark._replace(end=max(mark.end, mark.start + 1)) for mark in marks]
    rows: list[list[_Mark]] = []
    for mark in sorted(marks, key=lambda mark: (mark.start, mark.end)):
        row = next((row for row in rows if row[-1].end <= mark.start), None)
        if row is None:
            rows.append([mark])
        else:
            row.append(mark)
    output = []
    for row in rows:
        drawn = ""
        for mark in row:
            drawn = drawn.ljust(mark.start) + ("^" if mark.is_main else "-") * (mark.end - mark.start)
        output.append(f"{drawn} {row[-1].text}")
        output += [" " * mark.start + mark.text for mark in reversed(row[:-1]) if mark.text]
    return output
