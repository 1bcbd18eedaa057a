"""The declarations that start with a keyword."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import declaration_syntax_errors as errors
from pq_kernel.syntax.errors import expectations
from pq_kernel.syntax.errors.foreign_syntax_errors import DerivingClause, RecordSyntax
from pq_kernel.syntax.parser.block_parser import BlockParser
from pq_kernel.syntax.parser.clause_grouping import Entry, as_definition, group_block
from pq_kernel.syntax.parser.expression_parser import ATOM_STARTS, constraint_binders, constraints_in
from pq_kernel.syntax.parser.pattern_parser import typed_variable
from pq_kernel.syntax.tokens import Token

ASSOCIATIVITIES: dict[str, Literal["left", "right", "none"]] = {"infixl": "left", "infixr": "right", "infix": "none"}
MAX_DPQ_LEVEL = 1_000


class DeclarationParser(BlockParser):
    def capitalised(self, sort: errors.Sort) -> Token:
        name = self.expect("name", expectations.declared_name(sort))
        if not name.is_constructor:
            raise errors.UncapitalisedName(self.span_of(name), name.text, sort).error()
        return name

    def header(self, sort: errors.Sort) -> tuple[list[s.Expr], s.Name, list[s.Binder]]:
        """`(C a) => T a (n : Nat)`."""
        constraints = []
        if self.kind == "(" or self.ahead(("=>",)):
            constraints = constraints_in(self.application())
            self.expect("=>")
        name = self.capitalised(sort)
        return constraints, self.name_of(name), self.binders(name)

    def data(self) -> s.Data:
        keyword = self.advance()
        constraints, name, parameters = self.header("type")
        if self.kind in (":", "where"):
            self.fail(expectations.DATA_EQUALS)
        constructors = []
        if self.accept("="):
            constructors.append(self.constructor([], []))
            while self.accept("|"):
                constructors.append(self.constructor([], []))
        return s.Data(self.since(keyword), name, constraints, parameters, None, constructors, keyword.doc)

    def constructor(self, indices: list[s.Pattern], parameters: list[str]) -> s.ConstructorDeclaration:
        name = self.capitalised("constructor")
        fields = []
        while self.kind in ATOM_STARTS | {"!"} and self.continues(name):
            if self.is_pq and self.token.text == "deriving":
                raise DerivingClause(self.here).error()
            fields += self.group() if self.is_group(self.index) else [self.field()]
        if self.kind == "{":
            raise RecordSyntax(self.here).error()
        if self.kind in ("op", "->"):
            self.fail(expectations.FIELD)
        return s.ConstructorDeclaration(self.since(name), self.name_of(name), fields, indices, parameters)

    def field(self) -> s.Binder:
        first = self.token
        is_banged = self.accept("!")
        written = self.atom()
        return s.Binder(self.since(first), "_", s.Bang(self.since(first), written) if is_banged else written)

    def simple(self) -> s.Data:
        keyword = self.advance()
        name = self.capitalised("type")
        parameters = self.binders(None)
        self.expect(":", expectations.SIMPLE_COLON)
        kind = self.expression()
        if self.token.kind != "where":
            self.fail(expectations.SIMPLE_WHERE)
        self.advance()
        constructors = self.block(lambda: self.simple_clause(name, len(parameters)), expectations.CLAUSE, ("=",))
        return s.Data(self.since(keyword), self.name_of(name), [], parameters, kind, constructors, keyword.doc)

    def simple_clause(self, declared: Token, count: int) -> s.ConstructorDeclaration:
        first = self.token
        if first.text != declared.text:
            self.fail(expectations.simple_clause_head(declared.text))
        self.advance()
        patterns = self.argument_patterns()
        names = [pattern.name for pattern in patterns[:count] if isinstance(pattern, s.VariablePattern)]
        if len(names) < count:
            raise errors.MatchedTypeParameter(self.since(first), declared.text).error()
        self.expect("=")
        return self.constructor(patterns[count:], names)

    def members(self, member: Callable[[], list[Entry]]) -> list[Entry]:
        if self.token.kind != "where":
            return []
        self.advance()
        if self.token.kind == "end" or (self.is_pq and self.kind == "break" and self.token.kind != "{"):
            return []
        return self.entry_block(member, expectations.METHOD)

    def type_class(self) -> s.Class:
        keyword = self.advance()
        superclasses, name, parameters = self.header("class")
        members = self.members(self.signatures_or_equation)
        methods = [member for member in members if isinstance(member, s.Signature)]
        clauses = [member for member in members if not isinstance(member, s.Signature)]
        defaults = [as_definition(default) for default in group_block(clauses)]
        return s.Class(self.since(keyword), name, superclasses, parameters, methods, defaults, keyword.doc)

    def instance(self) -> s.Instance:
        keyword = self.advance()
        head = self.expression()
        methods = [as_definition(method) for method in group_block(self.members(self.entries))]
        return s.Instance(self.since(keyword), head, methods)

    def wire_type(self) -> s.Object:
        keyword = self.advance()
        name = self.name_of(self.capitalised("type"))
        return s.Object(self.since(keyword), name, keyword.doc)

    def gate(self) -> s.Gate:
        keyword = self.advance()
        name = self.name_of(self.capitalised("gate"))
        parameters = []
        while self.kind in ATOM_STARTS:
            parameters.append(self.atom())
        self.expect(":", expectations.GATE_COLON)
        wires = self.chain(frozenset({"op", "->"}))
        inverse = self.name_of(self.capitalised("gate")) if self.accept(":") else None
        return s.Gate(self.since(keyword), name, parameters, wires, keyword.text == "controlled", inverse, keyword.doc)

    def primitive(self) -> s.Signature:
        keyword = self.advance()
        name = self.defined_name()
        self.expect(":")
        declared = self.expression()
        return s.Signature(self.since(keyword), name, declared, keyword.doc)

    def fixity(self) -> s.FixityDeclaration:
        keyword = self.advance()
        expected = expectations.fixity_operator(keyword.text)
        first = self.token
        level = self.number() if self.kind == "number" else 9
        highest = 9 if self.is_pq else MAX_DPQ_LEVEL
        if not isinstance(level, int) or level > highest:
            raise errors.BadFixityLevel(self.span_of(first), keyword.text, highest).error()
        operators = [self.expect("op", expected).text]
        while self.accept(","):
            operators.append(self.expect("op", expected).text)
        fixity = s.Fixity(ASSOCIATIVITIES[keyword.kind], level, self.dialect)
        return s.FixityDeclaration(self.since(keyword), operators, fixity)

    def import_file(self) -> s.Import:
        keyword = self.advance()
        path = self.expect("string", expectations.FILE_NAME)
        return s.Import(self.since(keyword), self.source.text[path.start + 1 : path.end - 1])

    def unsigned_definition(self) -> s.Definition:
        """The .dpq form `f a (Parameter a) . (x : A) = e`."""
        first = self.token
        name = self.defined_name()
        binders = self.dpq_binders()
        quantifiers = []
        if self.at_operator("."):
            self.advance()
            quantifiers, binders = binders, self.dpq_binders()
            for binder in quantifiers:
                if binder.style != "constraint":
                    binder.style = "forall"
        quantifiers += [binder for binder in binders if binder.style == "constraint"]
        patterns = [typed_variable(binder) for binder in binders if binder.style != "constraint"]
        body = self.right_side("=")
        span = self.since(first)
        return s.Definition(span, name, None, [s.Clause(span, patterns, body)], quantifiers, first.doc)

    def dpq_binders(self) -> list[s.Binder]:
        binders = self.binders(None)
        while self.kind == "(":
            binders += constraint_binders(self.atom())
            binders += self.binders(None)
        return binders
