"""A session as the text of a file that rebuilds it."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from pathlib import Path

from pq_kernel.session.state.settings import DEFAULT_SETTINGS, SETTINGS, Settings
from pq_kernel.session.state.snapshots import Entry, FromPython, LoadedModule, Snapshot
from pq_kernel.syntax import surface
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.syntax.source_files import SUFFIXES

MARKER = "-- pq-kernel session, format "
FORMAT = 1  # raised only if a later release would write something that this one misreads

_NAME = re.compile(r"\w[\w']*|[^\w\s()\[\]{},;`]+")


class _SessionWriter:
    def __init__(self, folder: Path, entries: list[Entry]) -> None:
        self.folder = folder
        self.blocks = [f"{MARKER}{FORMAT}"]
        self.left_out: list[str] = []
        self._settings = DEFAULT_SETTINGS
        self._mentioned: set[str] = set()  # since the last command
        self._group: int | None = None
        self._defined: dict[int, set[str]] = defaultdict(set)
        for entry in entries:
            if isinstance(entry.item, surface.Definition | surface.Data | surface.Class | FromPython):
                self._defined[entry.group].update(entry.names)

    def command(self, text: str) -> None:
        self.blocks.append(text)
        self._mentioned.clear()

    def settings(self, wanted: Settings) -> None:
        for name in SETTINGS:
            written = wanted.written(name)
            # Whether exercises are strict is for whoever opens the file to say.
            if name != "exercises" and written is not None and written != self._settings.written(name):
                self.command(f':set {name} "{written}"' if " " in written else f":set {name} {written}")
        self._settings = wanted

    def entry(self, entry: Entry) -> None:
        if entry.settings is not self._settings:
            self.settings(entry.settings)
        item = entry.item
        if isinstance(item, LoadedModule):
            self.command(f':load "{self._relative(Path(item.path))}"')
        elif isinstance(item, FromPython) and item.source is None:
            self.left_out.append(item.name)
            self.blocks.append(
                f"-- `{item.name}` came from Python. Give it to Session.define before loading this file."
            )
        else:
            self._source(entry, str(item.source) if isinstance(item, FromPython) else self._text(entry, item))

    def _source(self, entry: Entry, text: str) -> None:
        if entry.outcomes:
            self.command(f":cell outcomes={''.join(str(int(outcome)) for outcome in entry.outcomes)}")
        elif entry.group != self._group and not self._mentioned.isdisjoint(self._defined[entry.group]):
            # Otherwise earlier text would see these definitions ahead of time, or merge with their clauses.
            self.command(":cell")
        self._group = entry.group
        self._mentioned.update(_NAME.findall(plain(text)))
        self.blocks.append(text)

    def _text(self, entry: Entry, item: surface.Item) -> str:
        if isinstance(item, surface.Import):
            beside = entry.directory / item.path
            if any(os.path.isfile(f"{beside}{ending}") for ending in ("", *SUFFIXES)):
                return f'import "{self._relative(beside)}"'
        doc_lines = getattr(item, "doc", "").splitlines()
        doc = "-- | " + "\n-- ".join(doc_lines) + "\n" if doc_lines else ""
        text = _at_margin(item)
        # Brackets keep `x : T` from being read as a signature.
        return f"({text}\n  )" if isinstance(item, surface.Expression) and ":" in text else doc + text

    def _relative(self, path: Path) -> str:
        try:
            return Path(os.path.relpath(os.path.realpath(path), os.path.realpath(self.folder))).as_posix()
        except ValueError:  # on another drive
            return path.absolute().as_posix()


def _at_margin(item: surface.Item) -> str:
    """An item's text, moved left so that it starts a line."""
    source, start, end = item.span
    before = source.text[source.text.rfind("\n", 0, start) + 1 : start]
    margin = len(before.lstrip("\ufeff").expandtabs(8))
    first, *rest = plain(" " * margin + source.text[start:end]).expandtabs(8).split("\n")
    indents = [len(line) - len(line.lstrip()) for line in rest if line.strip() and not line.lstrip().startswith("--")]
    # A continuation that lies left of where the item starts, as after `a; b`, must stay indented.
    shift = margin if min(indents, default=margin) >= margin else max(min(indents) - 1, 0)
    moved = (line[min(shift, len(line) - len(line.lstrip())) :].rstrip() for line in rest)
    return "\n".join([first.strip(), *moved])


def in_file_order(snapshot: Snapshot) -> list[Entry]:
    """The order in which things ran, except where a re-run has brought back a variable that a declaration had hidden.

    That declaration moves above the statement that bound the variable, with the declarations that it may need.
    """
    statements = {entry.moment for entry in snapshot.construction.statements}
    ordered: list[Entry] = []
    for entry in snapshot.entries():
        ordered.append(entry)
        if entry.follows is None or entry.follows in statements:
            continue
        names = set(entry.names)
        binders = (i for i, other in enumerate(ordered) if other.moment in statements and names & set(other.names))
        if (first := next(binders, None)) is not None:
            ordered[first:] = sorted(ordered[first:], key=lambda other: other.moment in statements)
    return ordered


def session_text(snapshot: Snapshot, folder: Path) -> tuple[str, list[str]]:
    """The text for a file in `folder`, and the names of what came from Python and could not be written."""
    entries = in_file_order(snapshot)
    writer = _SessionWriter(folder, entries)
    for entry in entries:
        writer.entry(entry)
    writer.settings(snapshot.settings)
    objects = [name for name in SETTINGS if snapshot.settings.written(name) is None]
    return "\n\n".join(writer.blocks) + "\n", [*dict.fromkeys(writer.left_out), *objects]
