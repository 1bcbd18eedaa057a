"""The entry points of the parser, and the top level of a cell or file."""

from __future__ import annotations

from contextlib import AbstractContextManager

from pq_kernel.errors import PQError
from pq_kernel.host.recursion import room_to_recurse
from pq_kernel.limits import Limits
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import expectations
from pq_kernel.syntax.errors.layout_errors import OutOfLine
from pq_kernel.syntax.lexer import tokenize
from pq_kernel.syntax.parser import foreign_syntax
from pq_kernel.syntax.parser.clause_grouping import Entry, as_definition, bound_name, group_block, join, undefined
from pq_kernel.syntax.parser.declaration_parser import ASSOCIATIVITIES, DeclarationParser
from pq_kernel.syntax.tokens import CONTEXTUAL_KEYWORDS, INLINE, Token

_DEFAULT_LIMITS = Limits()
_FRAMES_PER_LEVEL = 16


def parse(source: Source, dialect: s.Dialect = "pq", limits: Limits = _DEFAULT_LIMITS) -> list[s.Item]:
    is_pq = dialect == "pq"
    tokens = tokenize(source.whole, dialect, limits, commands=is_pq)
    with _room_to_nest(limits, tokens):
        try:
            return _Parser(source, tokens, dialect, limits).items()
        except PQError as error:
            if is_pq and error.kind == "syntax" and (items := _as_a_paste(source, tokens, limits, error)):
                return items
            raise


def parse_expression(span: Span, limits: Limits = _DEFAULT_LIMITS) -> s.Expr:
    """One term or type of the pq dialect, such as the argument of a command."""
    tokens = tokenize(span, "pq", limits)
    with _room_to_nest(limits, tokens):
        parser = _Parser(span.source, tokens, "pq", limits)
        value = parser.with_where(tokens[0], parser.expression())
        if parser.token.kind != "end":
            parser.unexpected()
        return value


def _as_a_paste(source: Source, tokens: list[Token], limits: Limits, error: PQError) -> list[s.Item]:
    """Read an indented program whose first line lost its indentation, as when a selection starts at its first word."""
    columns = [token.column for token in tokens[1:-1] if token.indent != INLINE]
    shift = min(columns, default=0) - tokens[0].column
    if shift <= 0 or "\n" in source.text[: tokens[0].start]:
        return []
    try:
        items = _Parser(source, tokenize(source.whole, "pq", limits, commands=True, shift=shift), "pq", limits).items()
    except PQError:
        return []
    # A badly indented arm or argument would also read as an expression of its own.
    is_out_of_line = isinstance(error.diagnostic, OutOfLine)
    is_ambiguous = is_out_of_line and all(isinstance(item, s.Expression) for item in items[1:])
    return [] if is_ambiguous else items


def _room_to_nest(limits: Limits, tokens: list[Token]) -> AbstractContextManager[None]:
    return room_to_recurse(_FRAMES_PER_LEVEL * min(limits.max_nesting, len(tokens)))


class _Parser(DeclarationParser):
    """The last of a line of subclasses, one for each part of the grammar, that starts at `Cursor`."""

    def items(self) -> list[s.Item]:
        self.skip_module_header()
        items: list[s.Item] = []
        entries: list[Entry] = []
        self.margin = self.token.column
        while self.token.kind != "end":
            if self.token.kind != "command":
                self.margin = min(self.margin, self.token.column)
            self.fence = self.margin if self.is_pq else 0
            self.start_item()
            is_let = self.kind == "let"
            found = self.top_level()
            # Each `let` defines afresh, where a bare clause would join the one above.
            if not isinstance(found, list) or (is_let and entries and isinstance(entries[-1], s.Definition)):
                items += self.finish(entries)
                entries = []
            if isinstance(found, list):
                entries += found
            else:
                items.append(found)
            self.end_item()
        return items + self.finish(entries)

    def skip_module_header(self) -> None:
        if self.token.text == "module" and self.peek().is_constructor and not self.ahead(("=",)):
            self.advance()
            self.advance()
            while self.at_operator(".") and self.peek().is_constructor:
                self.advance()
                self.advance()
            self.expect("where")

    def end_item(self) -> None:
        self.set_fence(self.margin)
        if self.accept(";"):
            return
        if self.kind != "break" and self.previous.kind != "command":
            self.unexpected()

    def top_level(self) -> s.Item | list[Entry]:
        if self.kind == "command":
            return self.command()
        if declared := self.declaration():
            return declared
        if not self.is_pq:
            if self.at_signature():
                return self.entries()
            if not self.token.is_variable and not self.at_operator_name(self.index):
                self.fail(expectations.DPQ_DECLARATION)
            return [self.unsigned_definition()]
        if self.kind == "let":
            return self.let_statement()
        foreign_syntax.check_statement(self)
        if self.at_signature() or self.ahead(("=", "|")):
            return self.entries()
        first = self.token
        return self.expression_item(first, self.expression())

    def expression_item(self, first: Token, value: s.Expr) -> s.Item:
        value = self.with_where(first, value)
        return s.Expression(self.since(first), value)

    def command(self) -> s.Command:
        token = self.advance()
        rest = Span(self.source, token.start + 1 + len(token.text), token.end)
        return s.Command(self.span_of(token), token.text, rest._replace(start=rest.end - len(rest.text.lstrip())))

    def declaration(self) -> s.Item | None:
        word = self.token.text
        if self.kind in ASSOCIATIVITIES:
            return self.fixity()
        if self.kind == "name" and not (word in CONTEXTUAL_KEYWORDS and self.is_keyword_here()):
            return None
        readers = {
            "data": self.data,
            "simple": self.simple,
            "class": self.type_class,
            "instance": self.instance,
            "object": self.wire_type,
            "gate": self.gate,
            "controlled": self.gate,
            "primitive": self.primitive,
            "import": self.import_file,
        }
        return readers[word]() if word in readers and self.kind in (word, "name") else None

    def is_keyword_here(self) -> bool:
        """Whether a word such as `gate` starts its declaration, and is not an ordinary name."""
        word, name = self.token.text, self.peek()
        if name.indent <= self.fence:
            return False
        if word == "primitive":
            return self.peek(4 if self.at_operator_name(self.index + 1) else 2).kind == ":"
        if not self.is_pq:
            return name.is_constructor
        if name.kind != "name" or self.ahead(("=",)):
            return False
        if word == "object":
            return name.is_constructor and self.peek(2).indent <= self.fence
        return self.ahead((":", "where"))

    def let_statement(self) -> s.Item | list[Entry]:
        block = self.let_block()
        keyword, is_recursive, entries = block
        if self.kind == "in":
            return self.expression_item(keyword, self.let_expression(block))
        entries[0].doc = entries[0].doc or keyword.doc
        entries[0].span = self.span_of(keyword).to(entries[0].span)
        if isinstance(entries[-1], s.Signature):
            group_block(entries)  # refuses the signature, which after `let` is not an expression
        if self.token.kind == "where":
            last = entries[-1]
            if isinstance(last, s.Binding):
                last.value = self.with_where(keyword, last.value)
            elif isinstance(last, s.Definition):
                last.clauses[0].body = self.with_where(keyword, last.clauses[0].body)
            last.span = last.span.to(self.span_of(self.previous))
        if not is_recursive:
            return entries
        return [as_definition(each) if isinstance(each, s.Binding) and bound_name(each) else each for each in entries]

    def finish(self, entries: list[Entry]) -> list[s.Item]:
        """The items that a run of top-level lines makes. A lone `x : T` is an expression that checks a type."""
        items: list[s.Item] = []
        for entry in join(entries):
            if not isinstance(entry, s.Signature):
                items.append(entry if self.is_pq else as_definition(entry))
            elif self.is_pq:
                items.append(s.Expression(entry.span, s.Annotated(entry.span, entry.name, entry.type)))
            else:
                raise undefined(entry)
        return items
