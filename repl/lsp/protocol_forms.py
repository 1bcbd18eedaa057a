"""What an analysis knows, in the forms of the Language Server Protocol."""

from __future__ import annotations

import os
from pathlib import Path

from lsprotocol import types

from pq_kernel import PQError
from pq_kernel.session.guard import guarded_without_waiting
from pq_kernel.session.ide.analysis.findings import Analysis
from pq_kernel.session.ide.analysis.quick_fixes import quick_fixes
from pq_kernel.session.ide.completion import complete
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.library_path import LIBRARY
from pq_kernel.typecheck.rules.occurrences import nodes

from .line_positions import LinePositions

TOKENS = types.SemanticTokensLegend(["variable", "function", "type", "enumMember"], ["declaration", "linear", "gate"])
_TOKEN_OF = {
    "linear": (0, 0b010),
    "variable": (0, 0),
    "function": (1, 0),
    "gate": (1, 0b100),
    "type": (2, 0),
    "constructor": (3, 0),
}
_COMPLETION_KINDS = {
    "variable": types.CompletionItemKind.Variable,
    "function": types.CompletionItemKind.Function,
    "gate": types.CompletionItemKind.Function,
    "type": types.CompletionItemKind.Class,
    "constructor": types.CompletionItemKind.Constructor,
    "keyword": types.CompletionItemKind.Keyword,
    "path": types.CompletionItemKind.File,
}
_SYMBOL_KINDS: dict[type, types.SymbolKind] = {
    surface.Data: types.SymbolKind.Enum,
    surface.Class: types.SymbolKind.Interface,
    surface.Object: types.SymbolKind.Class,
    surface.ConstructorDeclaration: types.SymbolKind.Constructor,
}
_LONGEST_HINT = 40


def diagnostic(error: PQError, place: types.Range) -> types.Diagnostic:
    label = error.labels[0].text if error.labels else ""
    message = "\n".join([part for part in (error.message, label, error.hint) if part])
    return types.Diagnostic(place, message, types.DiagnosticSeverity.Error, error.code, source="pq")


class Answers:
    """About one version of one document."""

    def __init__(self, uri: str, path: Path, analysis: Analysis, encoding: str) -> None:
        self._uri, self._path, self._analysis = uri, path, analysis
        self._lines = LinePositions(analysis.source.text, encoding)

    def _location(self, span: Span | None) -> types.Location | None:
        if span is None:
            return None
        if span.source is self._analysis.source:
            return types.Location(self._uri, self._lines.range(span))
        path = Path(span.source.path or LIBRARY / span.source.name)
        if not os.path.isfile(path):
            return None
        return types.Location(
            path.absolute().as_uri(), LinePositions(span.source.text, self._lines.encoding).range(span)
        )

    def _diagnostic(self, error: PQError) -> types.Diagnostic:
        found = diagnostic(error, self._lines.range(error.labels[0].span))
        places = [(self._location(label.span), label.text or "here") for label in error.labels[1:]]
        found.related_information = [types.DiagnosticRelatedInformation(at, text) for at, text in places if at] or None
        return found

    def diagnostics(self) -> list[types.Diagnostic]:
        return [self._diagnostic(error) for error in self._analysis.errors]

    def hover(self, position: types.Position) -> types.Hover | None:
        found = self._analysis.type_at(self._lines.offset(position))
        if found is None:
            return None
        parts = [f"```pq\n{found.name} : {found.text}\n```" if found.name else f"```pq\n{found.text}\n```", found.doc]
        if found.alive:
            parts.append("Still to be used: " + ", ".join([f"`{each.name} : {each.type}`" for each in found.alive]))
        text = "\n\n".join([part for part in parts if part])
        return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), self._lines.range(found.span))

    def definition(self, position: types.Position) -> types.Location | None:
        return self._location(self._analysis.definition_at(self._lines.offset(position)))

    def highlights(self, position: types.Position) -> list[types.DocumentHighlight] | None:
        found = self._analysis.uses_at(self._lines.offset(position))
        if found is None:
            return None
        places = [(found.binding, types.DocumentHighlightKind.Write)]
        places += [(use, types.DocumentHighlightKind.Read) for use in found.uses]
        own = [(span, kind) for span, kind in places if span and span.source is self._analysis.source]
        return [types.DocumentHighlight(self._lines.range(span), kind) for span, kind in own]

    def completions(self, position: types.Position) -> types.CompletionList:
        analysis, offset = self._analysis, self._lines.offset(position)
        with guarded_without_waiting():
            start, end, matches = complete(analysis.scope_at(offset), self._path.parent, analysis.source.text, offset)
        typed = analysis.source.text[start:end]
        offers = {
            each.name: ("variable", each.type) for each in analysis.locals_at(offset) if each.name.startswith(typed)
        }
        offers |= {match.text: (match.kind, match.type) for match in matches if match.text not in offers}
        place = self._lines.range(Span(analysis.source, start, end))
        items = [
            types.CompletionItem(
                text,
                kind=_COMPLETION_KINDS.get(kind, types.CompletionItemKind.Text),
                detail=detail or None,
                sort_text=f"{rank:04}",
                text_edit=types.TextEdit(place, text),
            )
            for rank, (text, (kind, detail)) in enumerate(offers.items())
        ]
        return types.CompletionList(is_incomplete=True, items=items)

    def symbols(self) -> list[types.DocumentSymbol]:
        return [symbol for item in self._analysis.items for symbol in self._symbols(item)]

    def _symbols(self, node: surface.Node) -> list[types.DocumentSymbol]:
        kind = _SYMBOL_KINDS.get(type(node), types.SymbolKind.Function)
        names = [name.span] if isinstance(name := getattr(node, "name", None), surface.Name) else []
        if isinstance(node, surface.Binding):
            variables = [part for part in nodes(node.pattern) if isinstance(part, surface.VariablePattern)]
            kind, names = types.SymbolKind.Variable, [part.span for part in reversed(variables) if part.name != "_"]
        elif isinstance(node, surface.Instance):
            kind, names = types.SymbolKind.Object, [node.head.span]
        parts = [*getattr(node, "constructors", ()), *getattr(node, "methods", ())]
        children = [symbol for part in parts for symbol in self._symbols(part)] or None
        symbols = []
        for span in names:
            found = None if isinstance(node, surface.Instance) else self._analysis.type_at(span.start)
            whole = Span(span.source, min(node.span.start, span.start), max(node.span.end, span.end))
            name, detail = " ".join(span.text.split()), found.text if found else None
            places = self._lines.range(whole), self._lines.range(span)
            symbols.append(types.DocumentSymbol(name, kind, *places, detail=detail, children=children))
        return symbols

    def semantic_tokens(self) -> types.SemanticTokens:
        data: list[int] = []
        last, end = types.Position(0, 0), 0
        for span, kind, is_binding in self._analysis.names():
            if span.start >= end and "\n" not in span.text:
                at, (token, modifiers) = self._lines.position(span.start), _TOKEN_OF[kind]
                step = at.character - (last.character if at.line == last.line else 0)
                data += [at.line - last.line, step, self._lines.units(span.text), token, modifiers | is_binding]
                last, end = at, span.end
        return types.SemanticTokens(data)

    def inlay_hints(self, within: types.Range) -> list[types.InlayHint]:
        found = self._analysis.inferred_types(self._lines.offset(within.start), self._lines.offset(within.end))
        return [
            types.InlayHint(
                self._lines.position(span.end),
                f": {text}" if len(text) <= _LONGEST_HINT else f": {text[:_LONGEST_HINT]}…",
                types.InlayHintKind.Type,
                tooltip=text,
                padding_left=True,
            )
            for span, text in found
        ]

    def code_actions(self, within: types.Range) -> list[types.CodeAction]:
        start, end = self._lines.offset(within.start), self._lines.offset(within.end)
        errors = [e for e in self._analysis.errors if e.labels[0].span.start <= end and start <= e.labels[0].span.end]
        return [
            types.CodeAction(
                fix.title,
                types.CodeActionKind.QuickFix,
                [self._diagnostic(error)],
                edit=types.WorkspaceEdit(
                    {self._uri: [types.TextEdit(self._lines.range(span), text) for span, text in fix.edits]}
                ),
            )
            for error in errors
            for fix in quick_fixes(self._analysis, error)
        ]
