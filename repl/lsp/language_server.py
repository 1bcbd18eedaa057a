"""The server's requests. Each version of a document is analysed once, in a thread, until the next version arrives."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import CancelledError
from pathlib import Path
from threading import Event
from typing import NamedTuple, TypeVar
from urllib.parse import urlparse

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from pq_kernel import PQError, Session, __version__

from .protocol_forms import TOKENS, Answers, diagnostic

T = TypeVar("T")
_TOP = types.Range(types.Position(0, 0), types.Position(0, 0))


class _Version(NamedTuple):
    answers: asyncio.Task[Answers | None]
    superseded: Event


class Documents:
    def __init__(self, server: LanguageServer) -> None:
        self._server, self._session = server, Session()
        self._latest: dict[str, _Version] = {}

    def changed(self, uri: str) -> None:
        if uri in self._latest:
            self._latest[uri].superseded.set()
        document, superseded = self._server.workspace.get_text_document(uri), Event()
        work = self._analyse(uri, document.source, document.version, superseded)
        self._latest[uri] = _Version(asyncio.ensure_future(work), superseded)

    def saved(self, uri: str) -> None:
        """The others may import it."""
        for other in [other for other in self._latest if other != uri]:
            self.changed(other)

    def closed(self, uri: str) -> None:
        if uri in self._latest:
            self._latest.pop(uri).superseded.set()
        self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def stop(self) -> None:
        for version in self._latest.values():
            version.superseded.set()

    async def _analyse(self, uri: str, text: str, version: int | None, superseded: Event) -> Answers | None:
        path = Path(to_fs_path(uri) or Path(urlparse(uri).path).name or "untitled")
        encoding = types.PositionEncodingKind(self._server.workspace.position_encoding or "utf-16").value

        def work() -> tuple[Answers | None, list[types.Diagnostic]]:
            try:
                answers = Answers(
                    uri, path, self._session.analyse_file(path, text, cancelled=superseded.is_set), encoding
                )
            except CancelledError:
                return None, []
            except PQError as error:
                return None, [diagnostic(error, _TOP)]
            return answers, answers.diagnostics()

        answers, diagnostics = await asyncio.to_thread(work)
        if not superseded.is_set():
            self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics, version))
        return answers

    async def ask(self, document: types.TextDocumentIdentifier, question: Callable[[Answers], T]) -> T | None:
        """None if the text has changed before it could be analysed, since the question was about the old one."""
        version = self._latest.get(document.uri)
        answers = await asyncio.shield(version.answers) if version else None
        return await asyncio.to_thread(question, answers) if answers else None


def serve() -> int:
    logging.getLogger("pygls").setLevel(logging.ERROR)
    # Whole texts, since pygls applies a partial change as if a form feed or U+2028 ended a line.
    server = LanguageServer("pq", __version__, text_document_sync_kind=types.TextDocumentSyncKind.Full)
    documents = Documents(server)
    is_shut_down = Event()
    _follow_changes(server, documents)
    _answer_requests(server, documents)

    @server.feature(types.SHUTDOWN)
    def shutdown(params: None) -> None:
        documents.stop()
        is_shut_down.set()

    server.start_io()
    return 0 if is_shut_down.is_set() else 1


def _follow_changes(server: LanguageServer, documents: Documents) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        documents.changed(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        documents.changed(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        documents.saved(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        documents.closed(params.text_document.uri)


def _answer_requests(server: LanguageServer, documents: Documents) -> None:
    @server.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        return await documents.ask(params.text_document, lambda answers: answers.hover(params.position))

    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    async def definition(params: types.DefinitionParams) -> types.Location | None:
        return await documents.ask(params.text_document, lambda answers: answers.definition(params.position))

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    async def highlights(params: types.DocumentHighlightParams) -> list[types.DocumentHighlight] | None:
        return await documents.ask(params.text_document, lambda answers: answers.highlights(params.position))

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=['"']))
    async def completions(params: types.CompletionParams) -> types.CompletionList | None:
        return await documents.ask(params.text_document, lambda answers: answers.completions(params.position))

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    async def symbols(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol] | None:
        return await documents.ask(params.text_document, Answers.symbols)

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, TOKENS)
    async def semantic_tokens(params: types.SemanticTokensParams) -> types.SemanticTokens | None:
        return await documents.ask(params.text_document, Answers.semantic_tokens)

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
        return await documents.ask(params.text_document, lambda answers: answers.inlay_hints(params.range))

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
    async def code_actions(params: types.CodeActionParams) -> list[types.CodeAction] | None:
        return await documents.ask(params.text_document, lambda answers: answers.code_actions(params.range))
