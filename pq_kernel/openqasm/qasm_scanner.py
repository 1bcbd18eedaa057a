"""The tokens of an OpenQASM file, read one at a time."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NoReturn, TypeVar

from pq_kernel.limits import Limits
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.qasm_errors import QasmUnexpected, QasmUnsupported
from pq_kernel.source import Source, Span
from pq_kernel.syntax.errors.layout_errors import NestedTooDeeply
from pq_kernel.syntax.lookalikes import plain

T = TypeVar("T")

GAP = r"(?:[\s\u200b\x1a]|//[^\n]*|/\*(?s:.*?)\*/)*+"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = rf"(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?{_DIGITS})?"
_TOKEN = re.compile(
    rf"""{GAP}(?:
      (?P<name>[^\W\d]\w*|\$[0-9]{{1,9}})
    | (?P<number>0[xX](?:_?[0-9a-fA-F])+|0[bB](?:_?[01])+|0o(?:_?[0-7])+|{_DECIMAL})
    | (?P<string>"[^"\n]*"|'[^'\n]*')
    | (?P<symbol>->|\+\+|&&|\|\||/\*|\#dim|\#pragma|(?:\*\*|<<|>>|[-+*/%&|^=!<>])=?|.)
    | (?P<eof>\Z)
    )""",
    re.VERBOSE,
)
TYPES = frozenset({"bit", "bool", "int", "uint", "float", "angle", "array", "qubit"})
_KEYWORDS_2 = frozenset({"include", "qreg", "creg", "gate", "opaque", "if", "measure", "reset", "barrier"})
KEYWORDS_3 = (
    _KEYWORDS_2
    | TYPES
    | {"def", "let", "const", "input", "output", "readonly", "mutable", "else", "for", "while", "in", "switch"}
    | {"break", "continue", "return", "end", "inv", "pow", "ctrl", "negctrl", "true", "false", "box", "pragma"}
)
_UNSUPPORTED = {
    **dict.fromkeys(("cal", "defcal", "defcalgrammar"), "pulses"),
    **dict.fromkeys(("delay", "duration", "durationof", "stretch"), "timing"),
    "extern": "outside code",
    "complex": "complex numbers",
}


class Scanner:
    """`kind` is "name", "number", "string" or "eof", or else the text of a keyword or a symbol."""

    def __init__(self, source: Source, program: q.QasmProgram, limits: Limits) -> None:
        self.source, self.program, self.limits = source, program, limits
        self.characters = plain(source.text)
        self.keywords = KEYWORDS_3 if program.version == 3 else _KEYWORDS_2
        self.depth = 0
        self.kind = self.text = ""
        self.start = self.end = self.previous_end = 0
        self.move_past(0)

    def move_past(self, position: int) -> None:
        found = _TOKEN.match(self.characters, position)
        assert found and found.lastgroup
        kind = found.lastgroup
        self.previous_end, self.text = position, found[kind]
        self.start, self.end = found.span(kind)
        self.kind = self.text if kind == "symbol" or self.text in self.keywords else kind
        if kind == "name" and self.text in _UNSUPPORTED and self.program.version == 3:
            raise QasmUnsupported(self.here, self.text, _UNSUPPORTED[self.text]).error()

    def advance(self) -> str:
        text = self.text
        self.move_past(self.end)
        return text

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.move_past(self.end)
        return True

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            self.fail(f"`{kind}`")

    def fail(self, wanted: str) -> NoReturn:
        found = {"eof": "the end of the file", "/*": "a comment that is never closed"}.get(self.kind, f"`{self.text}`")
        span, hint = self.here, ""
        if not self.text.isprintable():
            found = "a terminal's colour code" if self.text == "\x1b" else "a control character"
        if self.kind == "eof" or (wanted == "`;`" and "\n" in self.characters[self.previous_end : self.start]):
            span = Span(self.source, self.previous_end, self.previous_end)
        line = self.characters[self.characters.rfind("\n", 0, span.start) + 1 : self.end]
        if self.program.version == 2 and not KEYWORDS_3.isdisjoint(set(re.findall(r"\w+", line)) - _KEYWORDS_2):
            hint = "This looks like OpenQASM 3. If it is, start the file with `OPENQASM 3.0;`."
        elif wanted == "a name" and self.kind in self.keywords:
            hint = f"`{self.text}` is a keyword of OpenQASM {self.program.version}."
        raise QasmUnexpected(span, wanted, found, hint).error()

    @property
    def here(self) -> Span:
        return Span(self.source, self.start, self.end)

    def since(self, start: int) -> Span:
        return Span(self.source, start, self.previous_end)

    def identifier(self) -> q.Identifier:
        if self.kind != "name":
            self.fail("a name")
        return q.Identifier(self.here, self.advance())

    def separated(self, item: Callable[[], T], closer: str) -> list[T]:
        """Items between commas, and then the closer."""
        items = []
        while self.kind != closer:
            items.append(item())
            if not self.accept(","):
                break
        self.expect(closer)
        return items

    def nested(self, read: Callable[[], T]) -> T:
        self.depth += 1
        if self.depth > self.limits.max_nesting:
            raise NestedTooDeeply(self.here, self.limits.max_nesting).error()
        result = read()
        self.depth -= 1
        return result
