"""Mistakes in the use of a command. Those of `:assert` are in `assert_errors`."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.diagnostics.wording import quoted, suggestion
from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span

# What people who know other prompts will try.
_ELSEWHERE = {"exit": "quit", "clear": "reset", "show": "draw", "doc": "info", "browse": "context", "import": "load"}


class UnknownCommand(Diagnostic):
    code = "scope.unknown-command"
    span: Span
    name: str
    known: Sequence[str]
    message = "there is no command `:{name}`"

    @property
    def hint(self) -> str:
        begun = (full for full in self.known if self.name.startswith(full))
        meant = _ELSEWHERE.get(self.name.lower()) or next(begun, self.name)
        return suggestion(meant, self.known, "`:help` lists the commands.", prefix=":")


class AmbiguousCommand(Diagnostic):
    """What was typed is the start of several commands' names."""

    code = "scope.ambiguous-command"
    span: Span
    prefix: str
    candidates: Sequence[str]
    hint = "Type more of the name."

    @property
    def message(self) -> str:
        return f"`:{self.prefix}` could be {quoted([f':{name}' for name in self.candidates], 'or')}"


class CommandNeedsArgument(Diagnostic):
    code = "syntax.command-needs-argument"
    span: Span  # the command's name
    wanted: str  # such as "a file"
    example: str
    message = "`{span.text}` needs {wanted}"
    hint = "For example, `{example}`."


class NothingToDescribe(Diagnostic):
    code = "scope.nothing-to-describe"
    span: Span
    name: str
    known: Sequence[str]
    message = "nothing is called `{name}`"

    @property
    def hint(self) -> str:
        return suggestion(self.name, self.known, "`:type` takes any expression.")


class EquivNeedsPair(Diagnostic):
    code = "syntax.equiv-needs-pair"
    span: Span
    example: str
    message = "`:equiv` takes a pair of circuits"
    hint = "For example, `{example}`."


class _ExportFileMistake(Diagnostic):
    span: Span | None
    formats: Sequence[str]

    @property
    def hint(self) -> str:
        endings = quoted([f".{name}" for name in self.formats], "or")
        return f"Write `:export bell.svg bell ()`. The name ends with {endings}, and goes in quotes if it has a space."


class ExportNeedsFile(_ExportFileMistake):
    code = "syntax.export-needs-file"
    message = "`:export` needs a file to write"


class UnknownExportFormat(_ExportFileMistake):
    code = "syntax.unknown-export-format"
    file: str
    message = "cannot tell a format from the name `{file}`"


class CommandHasNoPicture(Diagnostic):
    code = "syntax.command-has-no-picture"
    span: Span  # the command's name
    pictured: Sequence[str]
    message = "`{span.text}` has no picture to export"

    @property
    def hint(self) -> str:
        return f"These have one: {quoted([f':{name}' for name in self.pictured])}."


class NothingToExport(Diagnostic):
    code = "runtime.nothing-to-export"
    span: Span
    shown: str  # the command's output, which is not a picture
    message = "there is nothing to draw"
    hint = "{shown}"


class CommandNotOnFirstLine(Diagnostic):
    code = "syntax.command-not-on-first-line"
    span: Span  # the command's name
    message = "`{span.text}` must be the first line of its cell"
    hint = "It applies to the whole cell. Move it to the top, or start a new cell."


class ExpectedErrorMissing(Diagnostic):
    code = "runtime.expected-error-missing"
    span: Span
    expected_kind: str
    message = "this cell was expected to fail with a {expected_kind} error, but it did not"
    hint = "If you have mended the mistake, take the `:expect` line away."


class QuitInExercise(Diagnostic):
    code = "runtime.quit-in-exercise"
    span: Span
    message = "`:quit` ended this exercise before it was checked"
