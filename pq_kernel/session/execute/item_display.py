"""What declarations, statements and expressions show."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core.builtins import CIRC, QCHAN
from pq_kernel.diagnostics.rendering import NOTEBOOK_WIDTH, wrap
from pq_kernel.diagnostics.wording import quoted
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.display.pictures import circuit_output
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.lift_sampler import sampler_for
from pq_kernel.session.session_wording import is_nameable, one_line, shortened, written_name
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck import typechecker
from pq_kernel.typecheck.normalise.term_traversal import free_variables

if TYPE_CHECKING:
    from pq_kernel.evaluate.program.program import Program

_PLACEHOLDERS = {"wire", "function", "circuit", "type"}  # the parts of a value that print only as what they are
_WORDS = {"bool", "nat", "real", "data"}


def _is_circuit_type(type_: core.Term) -> bool:
    while isinstance(type_, core.App):
        type_ = type_.function
    return isinstance(type_, core.Ref) and type_.target in (CIRC, QCHAN)


def _is_function_type(type_: core.Term) -> bool:
    while isinstance(type_, core.Bang | core.Pi):
        if isinstance(type_, core.Pi) and type_.mode is core.Mode.EXPLICIT:
            return True
        type_ = type_.type if isinstance(type_, core.Bang) else type_.body
    return False


class ItemDisplay:
    """The outputs of one cell or file. Types are gathered into one text, and the circuit is drawn once.

    A file shows less than a cell: its expressions and its circuit, but not the type of each thing that it defines.
    """

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self._silent = cell.checking_only or cell.catching_up
        self._terse = self._silent or bool(cell.loading)
        self._lines: dict[object, str] = {}  # a variable shows as it ends up, and not at all if used up
        self._extension: tuple[Program, Program] | None = None  # the circuit before and after its statements
        self._grown = False
        self._drawn: Output | None = None

    def declaration(self, declared: typechecker.Declared, item: surface.Item | None = None) -> None:
        if not self._terse:
            self._show_declared(declared, item)
        for note in declared.notes:
            self._flush()
            self._cell.say(note, "note")

    def _show_declared(self, declared: typechecker.Declared, item: surface.Item | None) -> None:
        targets = [target for target in declared.declared if is_nameable(target.name)]
        if isinstance(item, surface.Import):
            # A file's own names come after those that it imports, and matter more.
            files = [target.span and target.span.source for target in targets]
            own = [target.name for target, file in zip(targets, files, strict=True) if file is files[-1]]
            names = quoted(own) or "no names"
            if others := len(targets) - len(own):
                names += f", and {others:,} from its imports"
            self._lines[item] = "\n  ".join(wrap(f"Imported {item.path}: {names}.", NOTEBOOK_WIDTH - 2))
        elif isinstance(item, surface.Instance):
            self._lines[item] = f"instance {one_line(item.head.span.text, 100)}"
        else:
            for target in targets:
                self._show_global(target, declared.is_statement)

    def _show_global(self, target: core.Global, is_value: bool) -> None:
        name, type_ = written_name(target.name), shortened(typechecker.signature(target))
        query = self._cell.query
        term = core.Ref(target) if is_value and not _is_function_type(target.type) else None
        if term and _is_circuit_type(target.type):
            self._flush()
            tree = replace(query.program.circuit(term, query.limits), name=name, type=type_)
            self._cell.outputs.append(circuit_output(tree, query.settings))
        else:
            self._lines[target] = self._binding(name, type_, term)

    def _binding(self, name: str, type_: str, term: core.Term | None) -> str:
        query = self._cell.query
        preview = query.program.preview(term, query.limits) if term else None
        if preview is None or preview.text is None or preview.kinds & _PLACEHOLDERS:
            return f"{name} : {type_}"
        return f"{name} = {preview.text} : {type_}"

    def statement(self, statement: typechecker.Statement, item: surface.Item, before: Program) -> None:
        if self._silent:
            return
        after = self._cell.snapshot.construction.program
        if self._extension is not None and self._extension[1] is before:
            before = self._extension[0]
        self._extension = before, after
        self._grown = self._grown or after.added_ops
        if self._terse:
            return
        for used in statement.used:
            self._lines.pop(used.name, None)
        for name, type_ in statement.types.items():
            variable = statement.scope.variables[name]
            term = None if variable.linear else core.Local(variable.var)
            self._lines[name] = self._binding(name, shortened(type_), term)
        if isinstance(item, surface.Expression) and not after.added_ops:
            self._lines[item] = "() : Unit"

    def preview(self, checked: typechecker.Preview, span: Span) -> None:
        if self._silent:
            return
        self.pause()
        cell, query = self._cell, self._cell.query
        source, type_ = one_line(span.text), shortened(checked.type)
        if free_variables(checked.term):
            cell.note_circuit_shown()
        if checked.used:
            names = [variable.name for variable in checked.used]
            keep = f"To keep the result, bind it: `let {names[0] if len(names) == 1 else 'result'} = ...`."
            kept = f"{quoted(names)} {'is' if len(names) == 1 else 'are'} still unused"
            cell.say(f"This is a preview, so {kept}. {keep}", "note")
        if checked.is_circuit and not query.differs_by_branch(checked):
            cell.outputs.append(circuit_output(query.subject_of(checked, span).tree, query.settings))
            return
        sampler = sampler_for(
            query.settings,
            cell.snapshot.construction.samples,
            [],
            cell.history,
            f"{cell.nonce}/shown/{len(cell.outputs)}",
        )
        preview = query.program.preview(checked.term, query.limits, sampler)
        text = preview.text
        says_something = text and (not preview.kinds & _PLACEHOLDERS or preview.kinds & _WORDS)
        line = f"{text if says_something else source} : {type_}"
        if preview.added_ops or preview.has_wires or (text is None and not checked.is_function):
            cell.note_circuit_shown()
            tree = preview.tree(highlight=not query.program.is_empty)
            cell.outputs.append(circuit_output(tree, query.settings, line, survey_cache=cell.history.survey_cache))
        else:
            cell.say(line)

    def pause(self) -> None:
        """Show what has gathered, before something else speaks."""
        self._flush()
        self._cell.say_notes()
        if self._extension is not None and self._grown:
            before, after = self._extension
            outputs, settings = self._cell.outputs, self._cell.snapshot.settings
            if self._drawn in outputs:
                outputs.remove(self._drawn)
            tree = after.tree(settings.limits, not before.is_empty, since=before)
            self._drawn = circuit_output(tree, settings, survey_cache=self._cell.history.survey_cache)
            outputs.append(self._drawn)
        self._grown = False

    def _flush(self) -> None:
        if self._lines:
            self._cell.say(shortened("\n".join(self._lines.values()), 20_000))
            self._lines = {}
