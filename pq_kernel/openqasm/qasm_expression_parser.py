"""Reads OpenQASM's expressions and types."""

from __future__ import annotations

import re

from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.qasm_errors import QasmNoValue, QasmUnsupported
from pq_kernel.openqasm.qasm_scanner import TYPES, Scanner
from pq_kernel.source import Span

_LOOSEST_FIRST = ("++", "||", "&&", "|", "^", "&", "== !=", "< <= > >= in", "<< >>", "+ -", "* / %")
_LEVELS_3 = {operator: level for level, row in enumerate(_LOOSEST_FIRST) for operator in row.split()}
_LEVELS_2 = {operator: _LEVELS_3[operator] for operator in ("==", "+", "-", "*", "/")}
_UNIT = re.compile(r"[ \t]*(?:(im)|dt|[nuµμm]?s)\b")
_MOST_DIGITS = 3_000


class QasmExpressionParser(Scanner):
    variables_read = 0  # in indices and arguments

    def expression(self) -> q.QasmExpression:
        return self.nested(lambda: self.operators(0))

    def operators(self, loosest: int) -> q.QasmExpression:
        levels = _LEVELS_3 if self.program.version == 3 else _LEVELS_2
        start, left = self.start, self.prefixed()
        while (level := levels.get(self.kind, -1)) >= loosest:
            operator, right = self.advance(), self.operators(level + 1)
            left = q.Operation(self.since(start), operator, [left, right])
        return left

    def prefixed(self) -> q.QasmExpression:
        start = self.start
        if self.kind in ("-", "+", "!", "~"):
            operator, operand = self.advance(), self.nested(self.prefixed)
            return operand if operator == "+" else q.Operation(self.since(start), operator, [operand])
        base = self.indexed(start, self.atom())
        if self.accept("**") or (self.program.version == 2 and self.accept("^")):
            exponent = self.nested(self.prefixed)
            return q.Operation(self.since(start), "**", [base, exponent])
        return base

    def indexed(self, start: int, base: q.QasmExpression) -> q.QasmExpression:
        while self.accept("["):
            if self.kind == "]":
                self.fail("an index")
            indices = self.separated(self.index, "]")
            base = q.Indexed(self.since(start), base, indices)
        return base

    def index(self) -> q.QasmExpression:
        start, first = self.start, None if self.kind == ":" else self.expression()
        if first is not None and self.kind != ":":
            return first
        parts = [first]
        while len(parts) < 3 and self.accept(":"):
            parts.append(None if self.kind in (":", "]", ",") else self.expression())
        return q.IndexRange(self.since(start), first, parts[1] if len(parts) == 3 else None, parts[-1])

    def operand(self) -> q.QasmExpression:
        """A register, or a part of one."""
        return self.indexed(self.start, self.variable())

    def variable(self) -> q.Identifier:
        name = self.identifier()
        if name.name[0] == "$":
            name.name = f"${int(name.name[1:])}"
            self.program.physical_qubits.setdefault(int(name.name[1:]), name.span)
        return name

    def atom(self) -> q.QasmExpression:
        start, kind = self.start, self.kind
        if kind == "number":
            return self.number()
        if kind in ("name", "pow"):
            name = self.variable() if kind == "name" else q.Identifier(self.here, self.advance())
            if self.accept("("):
                arguments = self.separated(self.expression, ")")
                self.variables_read += 1
                return q.FunctionCall(self.since(start), name, arguments)
            self.variables_read += name.name != "pi"
            return name
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.accept("{"):
            items = self.separated(self.expression, "}")
            return q.Braces(self.since(start), items)
        if kind in ("true", "false"):
            return q.Literal(self.here, self.advance() == "true")
        if kind == "string" and re.fullmatch("[01](_?[01])*", self.text[1:-1]):
            return q.Literal(self.here, self.advance()[1:-1].replace("_", ""))
        if kind == "measure":
            return self.measurement()
        if kind not in TYPES:
            self.fail("an expression")
        type_ = self.written_type()
        self.expect("(")
        inner = self.expression()
        self.expect(")")
        return q.Cast(self.since(start), type_, inner)

    def measurement(self) -> q.Measurement:
        start = self.start
        self.expect("measure")
        qubits = self.operand()
        self.program.measures = True
        return q.Measurement(self.since(start), qubits)

    def number(self) -> q.Literal:
        span, text = self.here, self.text.lower()
        if self.program.version == 3 and (unit := _UNIT.match(self.characters, self.end)):
            span = Span(self.source, self.start, unit.end())
            raise QasmUnsupported(span, span.text, "complex numbers" if unit[1] else "timing").error()
        if len(text) > _MOST_DIGITS:
            raise QasmNoValue(span, "it has too many digits").error()
        self.advance()
        if text[:2] in ("0x", "0b", "0o"):
            return q.Literal(span, int(text, 0))
        return q.Literal(span, float(text) if "." in text or "e" in text else int(text))

    def size(self) -> q.QasmExpression | None:
        if not self.accept("["):
            return None
        size = self.expression()
        self.expect("]")
        return size

    def written_type(self) -> q.WrittenType:
        if self.kind not in TYPES:
            self.fail("a type")
        if not self.accept("array"):
            return q.WrittenType(self.advance(), self.size())
        self.expect("[")
        if self.kind in ("array", "qubit"):
            self.fail("the type of a number or a `bool`")
        type_ = self.written_type()
        self.expect(",")
        if self.accept("#dim"):
            self.expect("=")
            type_.rank = self.expression()
            self.expect("]")
        elif self.kind == "]":
            self.fail("a size")
        else:
            type_.dimensions = self.separated(self.expression, "]")
        return type_
