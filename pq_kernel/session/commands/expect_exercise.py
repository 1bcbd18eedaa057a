"""`:expect` and `:exercise`, which stand on a cell's first line and govern the rest of it."""

from __future__ import annotations

from typing import get_args

from pq_kernel.diagnostics.rendering import fitted
from pq_kernel.errors import Kind, PQError, fault_behind
from pq_kernel.session.commands.command import Request
from pq_kernel.session.errors.amending import missing_name
from pq_kernel.session.errors.command_errors import CommandNotOnFirstLine, ExpectedErrorMissing, QuitInExercise
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.items import first_command, run_source
from pq_kernel.session.execute.looking import reads_of_text
from pq_kernel.session.guard import guarded
from pq_kernel.session.options.command_text import expect_end, first_word, unquoted
from pq_kernel.session.options.value_readers import one_of, read_value
from pq_kernel.session.state.traces import Look
from pq_kernel.source import Source
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck.errors.type_errors import UnfilledHole

KINDS: tuple[str, ...] = get_args(Kind)


def _rest_of_cell(request: Request) -> Source:
    """The cell with blanks for the command's line, so that every place in it stays where it was."""
    source, start = request.name.source, request.name.start
    if first_command(source) != request.name:
        raise CommandNotOnFirstLine(request.name).error()
    end = max(request.name.end, request.argument.end)
    return Source(source.text[:start] + " " * (end - start) + source.text[end:], source.name, source.path)


def _failure(cell: Cell, rest: Source) -> PQError | None:
    """Run the rest of the cell. If it fails, nothing of it remains but the error."""
    savepoint = cell.savepoint()
    try:
        with guarded():
            run_source(cell, rest)
    except PQError as error:
        if fault := fault_behind(error):  # our bug is never the mistake that a lesson shows
            raise fault from fault.__cause__
        cell.restore(savepoint)
        cell.trace.append(Look(reads_of_text(cell.snapshot, rest.whole, sees_circuit=False)))
        return error
    return None


def expect(cell: Cell, request: Request) -> None:
    rest = _rest_of_cell(request)
    word, after = first_word(request.required("a kind of error", ":expect linearity"))
    assert word is not None
    kind = read_value("the kind of error", one_of(KINDS), word.text, word, KINDS)
    phrase, after = first_word(after)
    expect_end(after, "the words to expect, which go in one pair of quotes")
    words = unquoted(phrase) if phrase else ""
    if cell.catching_up:
        return  # whether it fails as expected or not, it leaves nothing behind
    if kind == "scope":
        cell.cells_below = None  # so that a lesson can use a name too early
    error = _failure(cell, rest)
    if error is None:
        if cell.checking_only:
            return  # the error may be one that only running shows
        raise ExpectedErrorMissing(word, kind).error()
    if isinstance(error.diagnostic, UnfilledHole) and cell.in_exercise:
        raise error  # the answer is missing, which is not the mistake that was asked for
    if error.kind != kind:
        raise error.amended(
            hint=f"{error.hint}\nThe cell expects a {kind} error, and this is a {error.kind} error.".lstrip()
        )
    if " ".join(words.split()) not in _wording(error):
        raise error.amended(hint=f'{error.hint}\nThe cell expects an error that says "{words}".'.lstrip())
    cell.say(str(fitted(error)), "mistake")
    cell.say("This error was expected. The session is unchanged.", "note")


def _wording(error: PQError) -> str:
    """What the error says, without the lines of the program that it quotes."""
    parts = [f"error: {error.message}", *[label.text for label in error.labels], error.hint]
    return " ".join(" ".join(parts).split())


def exercise(cell: Cell, request: Request) -> None:
    rest = _rest_of_cell(request)
    outside, cell.in_exercise = cell.in_exercise, True
    try:
        error = _failure(cell, rest)
    finally:
        cell.in_exercise = outside
    if error is None and cell.quit:
        raise QuitInExercise(request.name).error()
    if error is None:
        cell.history.unsolved -= _defined_names(cell, rest)
        if not cell.checking_only:
            cell.say("Solved.", "success")
        return
    missing = missing_name(error)
    waiting = missing in cell.history.unsolved
    if cell.snapshot.settings.exercises == "strict" or not (waiting or isinstance(error.diagnostic, UnfilledHole)):
        raise error
    cell.history.unsolved |= _defined_names(cell, rest)
    if waiting:
        cell.say(f"This exercise is not solved yet: it needs `{missing}` from an earlier one.", "note")
    else:
        cell.say(str(fitted(error)).removeprefix("error: "))
        cell.say(
            "This exercise is not solved yet. Put your answer in place of the hole, and run the cell again.", "note"
        )


def _defined_names(cell: Cell, source: Source) -> set[str]:
    items = parse(source, "pq", cell.snapshot.settings.limits)
    patterns = [item.pattern for item in items if isinstance(item, surface.Binding)]
    names = {item.name.text for item in items if isinstance(item, surface.Definition)}
    return names | {pattern.name for pattern in patterns if isinstance(pattern, surface.VariablePattern)}
