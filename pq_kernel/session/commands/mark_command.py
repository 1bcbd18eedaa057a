"""`:mark`: the rest of the cell sees the library and the names that are listed, and nothing else of the session.

So an answer cannot pass by giving a new meaning to a name that its claims use.
"""

from __future__ import annotations

import re
from pathlib import Path

from pq_kernel.core import DataType, Definition, Global, Ref
from pq_kernel.session.commands.command import Request
from pq_kernel.session.errors.structure_errors import AnswerIsTheLibrarys, GivenNotAbove, NothingToMark
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.further_down import borrowing
from pq_kernel.session.execute.items import run_source
from pq_kernel.session.execute.looking import has_passed_before, reads_of_text
from pq_kernel.session.options.command_text import part, skip_blank
from pq_kernel.session.state.settings import DEFAULT_SETTINGS
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.session.state.traces import Look
from pq_kernel.source import Source, Span
from pq_kernel.syntax.surface import Name
from pq_kernel.typecheck.normalise.term_traversal import subterms
from pq_kernel.typecheck.scope import Declarations, VerifiedVariables

_WORD = re.compile(r"--(?=\s|$)[^\n]*|([^\s,()]+)")
_IMPORT = re.compile(r'^(import[ \t]+"[^"\n]*"[^\n]*)', re.MULTILINE)
_APART = "`:mark`"


def mark(cell: Cell, request: Request) -> None:
    source, end = request.name.source, max(request.name.end, request.argument.end)
    if not skip_blank(Span(source, end, len(source.text))).text:
        raise NothingToMark(request.name).error()
    whole = Span(source, request.name.start, len(source.text))
    if not cell.catching_up or ((cell.verifies or cell.in_exercise) and not has_passed_before(cell, whole)):
        imports, rest = _imports_and_rest(source, end)
        apart, listed = borrowing(cell, lambda: _apart(cell, request.argument))
        savepoint, below = cell.savepoint(), cell.cells_below
        cell.start, cell.snapshot, cell.cells_below = apart, apart, None
        try:
            run_source(cell, imports)
            # The answers come last, or importing the library's `qft` would pass any answer of that name.
            declarations = cell.snapshot.declarations
            for name, origin in listed:
                declarations = _bringing(name, origin, declarations)
            cell.snapshot = cell.snapshot._replace(declarations=declarations, construction=apart.construction)
            run_source(cell, rest)
        finally:
            outputs = cell.outputs[savepoint.outputs :]
            cell.restore(savepoint)
            cell.cells_below = below
            cell.outputs += outputs
        cell.trace.append(Look(reads_of_text(cell.snapshot, whole, sees_circuit=False), whole.text))
    cell.finished = source


def _imports_and_rest(source: Source, start: int) -> tuple[Source, Source]:
    """The text from `start` on, in two parts, each with blanks for the other so that every place stays where it was."""
    imports, rest = [], []
    for part_number, text in enumerate([source.text[:start], *_IMPORT.split(source.text[start:])]):
        blank = re.sub(r"[^\n]", " ", text)
        imports.append(text if part_number and part_number % 2 == 0 else blank)
        rest.append(text if part_number % 2 else blank)
    return Source("".join(imports), source.name, source.path), Source("".join(rest), source.name, source.path)


def _apart(cell: Cell, argument: Span) -> tuple[Snapshot, list[tuple[str, Declarations]]]:
    """The session with only the library declared, and where each listed name is to be taken from."""
    now, blank = cell.snapshot, cell.history.blank
    words = [part(argument, *word.span()) for word in _WORD.finditer(argument.text) if word[1]]
    split = next((i for i, word in enumerate(words) if word.text == "given"), len(words))
    declarations = _library_in(now.declarations, blank.declarations)
    # A name that is out of sight has no users yet. Saying so tells it from a misspelling, in `names of e exclude {…}`.
    hidden = [name for name, target in now.declarations.names.items() if not target.library]
    declarations = declarations._replace(users={name: {} for name in hidden})
    listed = []
    above = now if cell.start.cause == _APART else cell.start  # below another `:mark`, all in sight is trusted
    for word in words[split + 1 :]:
        if word.text not in above.declarations.names:
            raise GivenNotAbove(word, word.text).error()
        listed.append((word.text, above.declarations))
    variables = {}
    for word in words[:split]:
        if word.text in now.scope.variables:
            variables[word.text] = now.scope.variables[word.text]
        elif word.text in now.declarations.names:
            if now.declarations.names[word.text].library:
                raise AnswerIsTheLibrarys(word, word.text).error()
            listed.append((word.text, now.declarations))
        else:
            cell.query.check(Name(word, word.text))  # raises the usual error for a name that is not defined
    construction = blank.construction
    if variables and isinstance(known := now.construction.variables, VerifiedVariables):
        construction = now.construction._replace(variables=VerifiedVariables(variables, known.bindings))
    settings = DEFAULT_SETTINGS.changed([now.settings.given("seed")])
    return blank._replace(declarations=declarations, construction=construction, settings=settings, cause=_APART), listed


def _library_in(session: Declarations, prelude: Declarations) -> Declarations:
    """The prelude, and the library's modules that the session has imported, whatever has hidden their names since."""
    from pq_kernel.typecheck.importer import merge  # a session starts without it

    found = prelude._replace(modules=session.modules)
    for path, module in session.modules.items():
        own = [target for target in module.exports.names.values() if target.library and _is_from(target, path)]
        if any(session.names.get(target.name) is target for target in own):
            found = merge(found, module.exports)
    return found


def _is_from(target: Global, path: Path) -> bool:
    return target.span is not None and Path(target.span.source.name).stem == path.stem


def _bringing(name: str, origin: Declarations, into: Declarations) -> Declarations:
    """A type or class comes with its instances, and with those of its constructors and methods that hide nothing."""
    names: dict[str, Global] = {name: origin.names[name]}
    instances = dict(into.instances)
    if isinstance(declared := origin.type_named(name), DataType):
        members = [*declared.constructors, *declared.methods]
        names |= {each.name: each for each in members if each.name not in into.names and each.name in origin.names}
        names[f"{name} type"] = declared
        for wanted, group in origin.instances.items():
            have = instances.get(wanted, ())
            instances[wanted] = (*have, *[each for each in group if each not in have and _is_about(each, declared)])
    fixities = {name: origin.fixities[name]} if name in origin.fixities else {}
    return into._replace(names={**into.names, **names}, instances=instances, fixities={**into.fixities, **fixities})


def _is_about(instance: Definition, declared: DataType) -> bool:
    return any(isinstance(each, Ref) and each.target is declared for each in subterms(instance.type))
