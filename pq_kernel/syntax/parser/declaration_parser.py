"""The declarations that start with a keyword."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.parser.block_parser import BlockParser
from pq_kernel.syntax.parser.clause_grouping import Entry, as_definition, group_block
from pq_kernel.syntax.parser.expression_parser import ATOM_STARTS, constraint_binders, constraints_in
from pq_kernel.syntax.parser.pattern_parser import typed_variable
from pq_kernel.syntax.tokens import Token

ASSOCIATIVITIES: dict[str, Literal["left", "right", "none"]] = {"infixl": "left", "infixr": "right", "infix": "none"}
MAX_DPQ_LEVEL = 1_000


class DeclarationParser(BlockParser):
    def capitalised(self, what: str) -> Token:
        name = self.expect("name", f"the name of the {what}")
        if not name.is_constructor:
            hint = f"Write `{name.text[0].upper()}{name.text[1:]}`." if name.text[0].islower() else ""
            self.refuse(self.span_of(name), f"the name of a {what} must start with a capital letter", hint)
        return name

    def header(self, what: str) -> tuple[list[s.Expr], s.Name, list[s.Binder]]:
        """`(C a) => T a (n : Nat)`."""
        constraints = []
        if self.kind == "(" or self.ahead(("=>",)):
            constraints = constraints_in(self.application())
            self.expect("=>")
        name = self.capitalised(what)
        return constraints, self.name_of(name), self.binders(name)

    def data(self) -> s.Data:
        keyword = self.advance()
        constraints, name, parameters = self.header("type")
        if self.kind in (":", "where"):
            self.fail("`=`", "Write it like `data Shape = Dot | Line Nat`. A type with an index is declared `simple`.")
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
                hint = "Remove it. Every value can be shown, and `Simple` and `Parameter` are worked out for you."
                self.refuse(self.span_of(self.token), "there is no `deriving`", hint)
            fields += self.group() if self.is_group(self.index) else [self.field()]
        if self.kind == "{":
            hint = "List the types of the fields, as in `data P = P Nat Bool`, and take them apart with a pattern."
            self.refuse(self.span_of(self.token), "there are no records", hint)
        if self.kind in ("op", "->"):
            self.fail("a field", "Fields follow the constructor, each one word or in parentheses: `Line Nat (a * b)`.")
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
        hint = "Write it like `simple Tree a : Nat -> Type where`, then clauses like `Tree a Z = Leaf a`."
        self.expect(":", hint=hint)
        kind = self.expression()
        if self.token.kind != "where":
            self.fail("`where`", hint)
        self.advance()
        constructors = self.block(lambda: self.simple_clause(name, len(parameters)), "a clause", ("=",))
        return s.Data(self.since(keyword), self.name_of(name), [], parameters, kind, constructors, keyword.doc)

    def simple_clause(self, declared: Token, count: int) -> s.ConstructorDeclaration:
        first = self.token
        if first.text != declared.text:
            self.fail(f"`{declared.text}`", "Each clause starts with the name of the type.")
        self.advance()
        patterns = self.argument_patterns()
        names = [pattern.name for pattern in patterns[:count] if isinstance(pattern, s.VariablePattern)]
        if len(names) < count:
            message = f"this clause must first name each parameter of `{declared.text}`"
            self.refuse(self.since(first), message, "Only an index, whose type follows the colon, can be matched.")
        self.expect("=")
        return self.constructor(patterns[count:], names)

    def members(self, member: Callable[[], list[Entry]]) -> list[Entry]:
        if self.token.kind != "where":
            return []
        self.advance()
        if self.token.kind == "end" or (self.is_pq and self.kind == "break" and self.token.kind != "{"):
            return []
        return self.entry_block(member, "a method")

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
        self.expect(":", hint="Write it like `gate G : Qubit -> Qubit`.")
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
        hint = f"Write it like `{keyword.text} 6 <+>`. A name goes between backticks."
        first = self.token
        level = self.number() if self.kind == "number" else 9
        highest = 9 if self.is_pq else MAX_DPQ_LEVEL
        if not isinstance(level, int) or level > highest:
            self.refuse(self.span_of(first), f"a level is a whole number from 0 to {highest}", hint)
        operators = [self.expect("op", "an operator", hint).text]
        while self.accept(","):
            operators.append(self.expect("op", "an operator", hint).text)
        fixity = s.Fixity(ASSOCIATIVITIES[keyword.kind], level, self.dialect)
        return s.FixityDeclaration(self.since(keyword), operators, fixity)

    def import_file(self) -> s.Import:
        keyword = self.advance()
        path = self.expect("string", "a file name in double quotes", 'Write it like `import "shapes.pq"`.')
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
