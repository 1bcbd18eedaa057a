"""`pq lsp`, through pygls's client, on standard input and output."""

import asyncio
import sys

import pytest
from lsprotocol import types as t
from pygls.lsp.client import LanguageClient
from support.endless import TIMEOUT

TEXT = (
    "-- | Flips 😀 a qubit.\r\n"
    "flipped q = X q\r\n"
    "data Coin = Heads | Tails\r\n"
    "clone {- 😀😀 -} q = (flipped q, q)\r\n"
    "both {- 😀 \u2028 -} a = let b = Meas a in init b\r\n"
    "wide qs = qft qs\r\n"
)
LINES = TEXT.split("\r\n")
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}


class Editor:
    def __init__(self, encoding):
        self.client, self.published, self.encoding = LanguageClient("test", "1"), asyncio.Queue(), encoding
        self.client.feature(t.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self.published.put_nowait(params))
        self.version = 0

    async def start(self):
        await self.client.start_io(sys.executable, "-m", "pq_repl", "lsp")
        general = t.GeneralClientCapabilities(position_encodings=[self.encoding])
        started = await self.client.initialize_async(t.InitializeParams(t.ClientCapabilities(general=general)))
        self.client.initialized(t.InitializedParams())
        return started.capabilities

    def place(self, line, word, last=False):
        codec, width = CODECS[self.encoding]
        start = LINES[line].rindex(word) if last else LINES[line].index(word)
        ends = [len(LINES[line][:end].encode(codec)) // width for end in (start, start + len(word))]
        return t.Range(*[t.Position(line, end) for end in ends])

    async def open(self, uri, text):
        self.document = t.TextDocumentIdentifier(uri)
        self.client.text_document_did_open(t.DidOpenTextDocumentParams(t.TextDocumentItem(uri, "pq", 0, text)))
        return list((await self.published.get()).diagnostics)

    async def type(self, *texts):
        for text in texts:
            self.version += 1
            document = t.VersionedTextDocumentIdentifier(self.version, self.document.uri)
            change = t.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(t.DidChangeTextDocumentParams(document, [change]))
        while (latest := await self.published.get()).version != self.version:
            pass
        return list(latest.diagnostics)

    async def ask(self, method, **params):
        request = getattr(self.client, f"text_document_{method}_async")
        name = "textDocument/" + method.replace("_full", "/full")
        name = name.split("_")[0] + "".join(word.title() for word in name.split("_")[1:2]).replace("/F", "/f")
        return await request(t.METHOD_TO_TYPES[name][2](text_document=self.document, **params))


def session(steps, encoding="utf-16"):
    async def run():
        editor = Editor(encoding)
        try:
            async with asyncio.timeout(TIMEOUT):
                await steps(editor, await editor.start())
                await editor.client.shutdown_async(None)
                editor.client.exit(None)
                await editor.client.stop()
        finally:
            server = editor.client._server  # one that hangs would not answer a request to shut down
            if server is not None and server.returncode is None:
                server.kill()

    asyncio.run(run())


@pytest.mark.parametrize("encoding", CODECS)
def test_every_request(encoding, tmp_path):
    uri, everything = (tmp_path / "é lesson.pq").as_uri(), t.Range(t.Position(0, 0), t.Position(99, 0))

    async def steps(editor, capabilities):
        place = editor.place
        twice, bit, missing = found = await editor.open(uri, TEXT)
        assert [each.code for each in found] == ["linearity.used-twice", "type.mismatch", "scope.undefined"]
        assert [each.range for each in found] == [place(3, "q", True), place(4, "b", True), place(5, "qft")]
        [first_use] = twice.related_information
        assert (first_use.location.range.start, first_use.message) == (place(3, "q,").start, "first used here")

        hover = await editor.ask("hover", position=place(3, "flipped").start)
        assert hover.range == place(3, "flipped")
        for words in "flipped : Qubit -> Qubit", "Flips 😀 a qubit.", "Still to be used: `q : Qubit`":
            assert words in hover.contents.value
        assert await editor.ask("definition", position=hover.range.start) == t.Location(uri, place(1, "flipped"))
        assert (await editor.ask("definition", position=place(4, "init").start)).uri.endswith("/prelude.pq")
        lit = await editor.ask("document_highlight", position=place(1, "q").start)
        assert [each.range for each in lit] == [place(1, "q"), place(1, "q", True)]

        offers = (await editor.ask("completion", position=place(3, "flipp").end)).items
        assert (offers[0].label, offers[0].detail) == ("flipped", "Qubit -> Qubit")
        assert offers[0].text_edit.range == place(3, "flipp")
        offers = (await editor.ask("completion", position=place(4, "b", True).end)).items
        assert (offers[0].label, offers[0].detail) == ("b", "Bit")

        symbols = await editor.ask("document_symbol")
        assert [each.name for each in symbols] == ["flipped", "Coin", "clone", "both", "wide"]
        assert [each.name for each in symbols[1].children] == ["Heads", "Tails"]

        legend, tokens, line, column = capabilities.semantic_tokens_provider.legend, {}, 0, 0
        data = (await editor.ask("semantic_tokens_full")).data
        for down, right, _, kind, bits in zip(*[iter(data)] * 5, strict=True):
            line, column = line + down, right + (0 if down else column)
            modifiers = [name for bit, name in enumerate(legend.token_modifiers) if bits >> bit & 1]
            tokens[line, column] = " ".join([legend.token_types[kind], *modifiers])
        wanted = {
            (4, "Meas"): "function gate",
            (4, "b ="): "variable declaration linear",
            (2, "Coin"): "type declaration",
        }
        assert {key: tokens[key[0], place(*key).start.character] for key in wanted} == wanted

        hints = await editor.ask("inlay_hint", range=everything)
        assert (place(4, "let b").end, ": Bit") in [(hint.position, hint.label) for hint in hints]

        actions = await editor.ask("code_action", range=everything, context=t.CodeActionContext([]))
        assert [(edit.range, edit.new_text) for action in actions for edit in action.edit.changes[uri]] == [
            (bit.range, "(dynlift b)"),
            (t.Range(everything.start, everything.start), 'import "fourier"\r\n'),
        ]
        assert await editor.type("f q = Hh", "f q = Hh q", "f q = H q") == []

    session(steps, encoding)


def test_dpq_files_imports_and_any_text(tmp_path):
    library = tmp_path / "base.dpq"
    library.write_text("module Base where\nobject Qubit\n")
    text = 'module Main where\nimport "base.dpq"\nf : !(Qubit -> Qubit)\nf q = H q\n'

    async def steps(editor, _):
        assert [each.code for each in await editor.open((tmp_path / "main.dpq").as_uri(), text)] == ["scope.undefined"]
        library.write_text("module Base where\nobject Qubit\ngate H : Qubit -> Qubit\n")
        editor.client.text_document_did_save(t.DidSaveTextDocumentParams(t.TextDocumentIdentifier(library.as_uri())))
        assert not (await editor.published.get()).diagnostics
        found = await editor.ask("definition", position=t.Position(3, 6))
        assert (found.uri, found.range.start) == (library.as_uri(), t.Position(2, 5))

        assert await editor.open("untitled:Untitled-1", "") == []
        for odd in ["\0", "\r\r(", "(" * 5000, "{-", "f = " + "1 + " * 3000 + "x", '"', "\ufeffx = λ", ":load /", "?"]:
            found = await editor.type(odd)
            assert found and all("internal" not in each.code for each in found), odd
            for method in "hover", "completion", "definition":
                await editor.ask(method, position=t.Position(7, 7))
            await editor.ask("document_symbol")
            await editor.ask("semantic_tokens_full")

    session(steps)
