"""Reads the statements of an OpenQASM file, and of the files that it includes.

The reference parser is not used: docs/internals/thresholds.md says why.
"""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path

from pq_kernel.errors import PQError, at
from pq_kernel.limits import Limits
from pq_kernel.openqasm import qasm_errors as errors
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.qasm_expression_parser import QasmExpressionParser
from pq_kernel.openqasm.qasm_scanner import GAP, TYPES
from pq_kernel.source import Source, Span
from pq_kernel.syntax.errors.source_file_errors import SourceTooLong
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.syntax.source_files import read_source

_HEADER = re.compile(rf"{GAP}OPENQASM{GAP}([0-9.]+)")
_UP_TO_SEMICOLON = re.compile(r"[^;\n]{1,200};")
_UPDATES = frozenset({"+=", "-=", "*=", "/=", "%=", "**=", "&=", "|=", "^=", "<<=", ">>="})
_MODIFIERS = ("inv", "pow", "ctrl", "negctrl")


def parse_qasm(source: Source, limits: Limits) -> q.QasmProgram:
    program = q.QasmProgram([], _version(plain(source.text)))
    _QasmParser(source, program, limits).file([])
    return program


def _version(text: str) -> int:
    """Only version 3 may leave its number out, but files of version 2 often do."""
    if header := _HEADER.match(text):
        return 2 if header[1].split(".")[0] == "2" else 3
    code = re.sub(r"//.*", "", text)
    return 2 if "qelib1.inc" in code and not re.search(r"\b(qubit|bit)\b", code) else 3


class _QasmParser(QasmExpressionParser):
    def file(self, including: list[Path]) -> None:
        sources = self.program.sources
        sources.append(self.source)
        if (size := sum(len(source.text) for source in sources)) > self.limits.max_source:
            raise SourceTooLong(sources[0].name, size, self.limits.max_source).error()
        if self.text == "OPENQASM":
            self.advance()
            if self.kind != "number":
                self.fail("a version, such as `3.0`")
            if not re.fullmatch(r"[23](\.[0-9]+)?", self.text):
                raise errors.QasmUnknownVersion(self.here).error()
            self.advance()
            self.expect(";")
        seen: dict[str, q.GateCall] = {}  # a compiler's output has the same few lines many times over
        while self.kind != "eof":
            line = _UP_TO_SEMICOLON.match(self.characters, self.start)
            if line and (call := seen.get(line[0])):
                self.program.body.append(replace(call, span=Span(self.source, *line.span())))
                self.move_past(line.end())
            elif self.kind == "include":
                self.include([*including, Path(os.path.realpath(self.source.path or ""))])
            else:
                before = self.variables_read
                self.program.body.append(statement := self.statement())
                if isinstance(statement, q.GateCall) and self.variables_read == before:
                    seen[statement.span.text] = statement

    def include(self, including: list[Path]) -> None:
        start = self.start
        self.advance()
        if self.kind != "string":
            self.fail("a file name in quotes")
        written = self.advance()[1:-1]
        self.expect(";")
        span, path = self.since(start), including[-1].parent / written
        if path.name in ("qelib1.inc", "stdgates.inc"):
            self.program.body.append(q.StandardInclude(span, path.name))
            return
        if not os.path.exists(path) and os.path.exists(including[0].parent / written):
            path = including[0].parent / written
        if (real := Path(os.path.realpath(path))) in including:
            raise errors.QasmIncludeCycle(span, [*including[including.index(real) :], real]).error()
        try:
            source = read_source(path, self.limits)
        except PQError as error:
            raise error.amended(labels=error.labels or at(span)) from None
        _QasmParser(source, self.program, self.limits).file(including)

    def body(self) -> list[q.Instruction]:
        return self.nested(lambda: self.braces() if self.kind == "{" else [self.statement()])

    def braces(self) -> list[q.Instruction]:
        self.expect("{")
        statements = []
        while not self.accept("}"):
            if self.kind == "eof":
                self.fail("`}`")
            statements.append(self.statement())
        return statements

    def statement(self) -> q.Instruction:
        while self.kind == "@":
            self.rest_of_line()
        start, kind = self.start, self.kind
        if kind in ("pragma", "#pragma"):
            span = self.rest_of_line()
            if re.search(r"\bbraket\s+(noise|unitary)\b", span.text):
                raise errors.QasmUnsupported(span, "pragma", "a vendor's gate or noise").error()
            return q.Compound(span, [])
        if kind in ("{", "box", ";"):
            if self.accept("box") and self.kind != "{":
                raise errors.QasmUnsupported(self.since(start), "box", "timing").error()
            return q.Compound(self.here, [] if self.accept(";") else self.body())
        if kind in ("if", "while", "for", "switch"):
            return self.control()
        if kind in ("gate", "opaque", "def"):
            return self.subroutine() if kind == "def" else self.gate_block()
        statement = self.simple_statement()
        if self.previous_end == start or self.characters[self.previous_end - 1] != ";":
            self.expect(";")
        statement.span = self.since(start)
        return statement

    def rest_of_line(self) -> Span:
        start, end = self.start, self.characters.find("\n", self.start)
        self.move_past(len(self.characters) if end < 0 else end)
        return self.since(start)

    def simple_statement(self) -> q.Instruction:
        span, kind = self.here, self.kind
        if kind in TYPES or kind in ("const", "input", "output", "qreg", "creg"):
            declaration = self.declaration(("const", "input", "output"))
            if declaration.role == "const" or (self.kind == "=" and declaration.role != "input"):
                self.expect("=")
                declaration.value = self.expression()
            return declaration
        if self.accept("let"):
            name = self.identifier()
            self.expect("=")
            return q.Alias(span, name, self.expression())
        if kind == "measure":
            measurement = self.measurement()
            return q.ClassicalAssignment(span, self.operand() if self.accept("->") else None, measurement)
        if kind in ("reset", "barrier") or (self.text == "nop" and self.program.version == 3):
            return q.QubitInstruction(span, self.advance(), self.separated(self.operand, ";"))
        if kind in ("break", "continue", "end", "return"):
            self.advance()
            return q.Jump(span, kind, self.expression() if kind == "return" and self.kind != ";" else None)
        if kind == "include":
            raise errors.QasmMisplaced(span, "`include`", "inside a block").error()
        if kind != "name" and kind not in _MODIFIERS:
            self.fail("a statement")
        return self.call_or_assignment()

    def call_or_assignment(self) -> q.Instruction:
        start, modifiers = self.start, []
        while self.kind in _MODIFIERS:
            word = self.advance()
            has_argument = word == "pow" or (word != "inv" and self.kind == "(")
            modifiers.append((word, self.in_parentheses() if has_argument else None))
            self.expect("@")
        name = self.identifier()
        if modifiers or self.program.version == 2 or self.kind in ("name", "(", ";"):
            arguments = self.separated(self.expression, ")") if self.accept("(") else []
            return q.GateCall(name.span, modifiers, name, arguments, self.separated(self.operand, ";"))
        target = self.indexed(start, name)
        if self.kind not in _UPDATES:
            self.expect("=")
            return q.ClassicalAssignment(name.span, target, self.expression())
        operator, value = self.advance()[:-1], self.expression()
        return q.ClassicalAssignment(name.span, target, q.Operation(self.since(start), operator, [target, value]))

    def declaration(self, roles: tuple[str, ...]) -> q.Declaration:
        start, role = self.start, self.advance() if self.kind in roles else ""
        if self.kind in ("qreg", "creg"):
            kind, name = "qubit" if self.advance() == "qreg" else "bit", self.identifier()
            type_ = q.WrittenType(kind, self.size())
        else:
            type_, name = self.written_type(), self.identifier()
        return q.Declaration(self.since(start), role, type_, name)

    def in_parentheses(self) -> q.QasmExpression:
        self.expect("(")
        inner = self.expression()
        self.expect(")")
        return inner

    def control(self) -> q.Instruction:
        start, keyword = self.start, self.advance()
        if keyword == "for":
            type_, variable = self.written_type() if self.kind in TYPES else None, self.identifier()
            self.expect("in")
            if self.accept("["):
                values = self.index()
                self.expect("]")
            else:
                values = self.operand() if self.kind == "name" else self.atom()
            body = self.body()
            return q.ForLoop(self.since(start), type_, variable, values, body)
        subject = self.in_parentheses()
        span = self.since(start)
        if keyword == "while":
            return q.WhileLoop(span, subject, self.body())
        if keyword == "if":
            return q.IfElse(span, subject, self.body(), self.body() if self.accept("else") else [])
        self.expect("{")
        switch = q.Switch(span, subject, [], [])
        while self.text == "case":
            self.advance()
            labels = [self.expression()]
            while self.accept(",") and self.kind != "{":
                labels.append(self.expression())
            switch.cases.append((labels, self.nested(self.braces)))
        if self.text == "default":
            self.advance()
            switch.default = self.nested(self.braces)
        self.expect("}")
        return switch

    def gate_block(self) -> q.GateBlock:
        start, is_opaque, name = self.start, self.advance() == "opaque", self.identifier()
        parameters = self.separated(self.identifier, ")") if self.accept("(") else []
        qubits = [self.identifier()]
        while self.accept(",") and self.kind != "{":
            qubits.append(self.identifier())
        if is_opaque:
            self.expect(";")
        return q.GateBlock(self.since(start), name, parameters, qubits, None if is_opaque else self.nested(self.braces))

    def subroutine(self) -> q.Subroutine:
        start, _, name = self.start, self.advance(), self.identifier()
        self.expect("(")
        parameters = self.separated(lambda: self.declaration(("readonly", "mutable")), ")")
        result = self.written_type() if self.accept("->") else None
        measures = self.program.measures
        subroutine = q.Subroutine(self.since(start), name, parameters, result, self.nested(self.braces))
        self.program.measures = measures
        return subroutine
