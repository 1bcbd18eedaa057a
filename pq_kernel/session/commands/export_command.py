"""`:export`: a circuit as code for other tools, or any picture as a file."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from pq_kernel.backends.noise_errors import NoiseNotExported
from pq_kernel.session.commands.command import CommandTable, Request, takes
from pq_kernel.session.display import pictures
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.errors.calculus_errors import OnlyDerivationsAreLatex
from pq_kernel.session.errors.command_errors import (
    CommandHasNoPicture,
    ExportNeedsFile,
    NothingToExport,
    UnknownExportFormat,
)
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import first_word, part, read_options, skip_blank, unquoted
from pq_kernel.session.options.option import Option
from pq_kernel.session.options.value_readers import one_of, switch
from pq_kernel.session.queries.backend_requests import narrowed
from pq_kernel.session.queries.query_options import DrawOptions
from pq_kernel.session.session_wording import shortened
from pq_kernel.session.state.settings import Settings
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.lookalikes import plain

_FILE = re.compile(r""""[^"\n]*"?|'[^'\n]*'|[^\s(\\]\S*\.[A-Za-z]\w*""")  # quoted, or with a suffix
_PICTURE_FORMATS = ("svg", "png", "pdf", "txt", "tex")
_CODE_FORMATS = ("qasm", "json", "stim")
_SYNONYMS = {"qasm3": "qasm", "openqasm": "qasm", "cirq": "json", "latex": "tex"}
_FORMATS = {name: name for name in _CODE_FORMATS + _PICTURE_FORMATS} | _SYNONYMS
_PICTURED = (
    "draw",
    "run",
    "probs",
    "state",
    "step",
    "unitary",
    "derive",
    "reduce",
    "core",
    "plot",
    "minimize",
    "maximize",
)


class ExportOptions(DrawOptions):
    measure = Option(switch, "in OpenQASM, measure the result at the end", ("on", "off"), default=False)
    noise = Settings.noise.overriding()
    format = Option(
        one_of(tuple(_FORMATS)), "the format, where the file's name does not tell it", tuple(_FORMATS), default=None
    )


@takes(ExportOptions)
def export(cell: Cell, request: Request, options: ExportOptions) -> None:
    rest = request.argument
    word, after = first_word(rest)
    if word and _names_a_format(cell, word.text, after):
        options, rest = options.changed([ExportOptions.format.set_to(word.text.lower())]), after
    file, rest = _file_and_rest(rest)
    after_the_file, rest = read_options(rest, list(ExportOptions.declared.values()), "export")
    options = options.changed(after_the_file)
    written = unquoted(file) if file else ""
    kind = _FORMATS.get(options.format or Path(written).suffix.lower().lstrip("."))
    if kind is None or (file is None and kind in _PICTURE_FORMATS and kind != "tex"):
        formats = _CODE_FORMATS + _PICTURE_FORMATS
        raise (UnknownExportFormat(file, formats, written) if file else ExportNeedsFile(word, formats)).error()
    if kind != "stim" and options.noise not in (None, cell.snapshot.settings.noise):
        raise NoiseNotExported(kind).error()

    def text() -> str:
        return _latex(cell, request.commands, rest) if kind == "tex" else _code(cell, kind, rest, options)

    if file is None:
        cell.say(shortened(text().rstrip(), 100_000))
        return
    if kind in (*_CODE_FORMATS, "tex"):
        code = text()
        cell.files.write(cell.path(written), lambda draft: draft.write_text(code, encoding="utf-8"), file)
    else:
        written += "" if Path(written).suffix.lower() == f".{kind}" else f".{kind}"
        cell.files.write(cell.path(written), _picture_writer(cell, request.commands, rest, options), file)
    cell.say(f"Wrote {written}.", "success")


def _names_a_format(cell: Cell, word: str, after: Span) -> bool:
    """`stim` may be the name of a circuit, and so may `tex`, unless a command follows it."""
    kind, scope = _FORMATS.get(word.lower()), cell.snapshot.scope
    if kind == "stim":
        return word not in scope.variables and word not in scope.declarations.names
    return kind is not None and (kind != "tex" or after.text[:1] == ":")


def _file_and_rest(span: Span) -> tuple[Span | None, Span]:
    """A file's name at either end of the text. Its quotes or its suffix tell it from the expression."""
    word, rest = first_word(span)
    if word and _FILE.fullmatch(plain(word.text)):
        return word, rest
    if last := re.search(rf"\s({_FILE.pattern})$", plain(span.text)):
        return part(span, last.start(1)), skip_blank(part(span, 0, last.start()))
    return None, span


def _code(cell: Cell, kind: str, expression: Span, options: ExportOptions) -> str:
    from pq_kernel.backends.formats.export import to_json, to_qasm  # a session starts without it

    query = cell.query
    tree = narrowed(query.subject(expression), query.limits, options).tree
    if kind == "stim":
        from pq_kernel.backends.formats.stim_export import to_stim  # a session starts without it

        return to_stim(tree, options.noise, query.limits)
    if kind == "qasm":
        return to_qasm(tree, query.limits, measure=options.measure)
    return to_json(tree, query.limits)


def _latex(cell: Cell, commands: CommandTable, rest: Span) -> str:
    from pq_kernel.render.judgments.derivation_picture import DerivationPicture  # a session starts without it

    picture = _picture_of_command(cell, commands, rest).picture if rest.text.startswith(":") else None
    if not isinstance(picture, DerivationPicture):
        raise OnlyDerivationsAreLatex(rest).error()
    return picture.latex()


def _picture_writer(cell: Cell, commands: CommandTable, rest: Span, options: ExportOptions) -> Callable[[Path], None]:
    if rest.text.startswith(":"):
        output = _picture_of_command(cell, commands, rest)
    else:
        output = pictures.drawing(cell.query.subject(rest), cell.snapshot.settings, options)
    assert output.picture is not None
    return output.picture.save


def _picture_of_command(cell: Cell, commands: CommandTable, text: Span) -> Output:
    word, argument = first_word(text)
    assert word is not None
    if commands.find(word.text[1:], word).name not in _PICTURED:
        raise CommandHasNoPicture(word, _PICTURED).error()
    cell.run_command(cell, surface.Command(text, word.text[1:], argument))
    output = cell.outputs.pop()
    if not output.has_picture:
        raise NothingToExport(text, output.text).error()
    return output
