"""What `:info` and Shift-Tab say about a name."""

from __future__ import annotations

import textwrap

from pq_kernel import core
from pq_kernel.diagnostics.wording import listed
from pq_kernel.session.session_wording import shortened, written_name
from pq_kernel.source import Span
from pq_kernel.syntax.tokens import ALIASES
from pq_kernel.typecheck.scope import Scope
from pq_kernel.typecheck.typechecker import signature

# The words and signs that belong to the grammar, and so have no declaration to carry a doc comment.
GRAMMAR = {
    "let": "`let p = e in body` names a result. Without `in` it is a statement, which extends the circuit.",
    "case": "`case e of`, then one `pattern -> result` a line, takes the first arm that fits.",
    "if": "`if b then x else y` chooses by a Bool. To branch on a Bit, lift it first with `dynlift`.",
    "do": "`do`, then one action or `x <- action` a line, chains the actions of a monad.",
    "where": "`where` follows a definition with local definitions.",
    "forall": "`forall a -> T` is a type for every `a`. The argument is inferred, and erased at run time.",
    "data": "`data T a = C a | D` declares a type by its constructors.",
    "simple": "`simple` declares a family of types with one shape for each index, so that it can be boxed.",
    "class": "`class C a where` declares operations that several types can have.",
    "instance": "`instance C T where` gives a class's operations for one type.",
    "gate": "`gate G : Qubit -> Qubit` declares a gate, which can be drawn and counted.",
    "import": '`import "file"` brings in the declarations of a file or a library.',
    "->": "`A -> B` is a function that uses its argument exactly once, unless `A` is a parameter type.",
    "!": "`!A` is a suspended computation of `A`, which may be run any number of times.",
    "*": "`A * B` is the type of pairs. On numbers, `*` multiplies.",
    "::": "`x :: xs` is the vector that starts with `x` and goes on with `xs`.",
    "\\": "`\\x -> e` is a function without a name.",
}


def describe(scope: Scope, name: str) -> str | None:
    name = ALIASES.get(name, name)
    if name in scope.variables:
        variable = scope.variables[name]
        use = "It must be used exactly once." if variable.linear else "It may be used any number of times."
        if variable.used_at is not None:
            use = f"It was used in {_place(variable.used_at)}, and cannot be used again."
        bound = f"Bound in {_place(variable.var.span)}. " if variable.var.span else ""
        return f"{name} : {shortened(variable.type)}\n  {bound}{use}"
    target = scope.declarations.names.get(name)
    if target is None:
        return GRAMMAR.get(name) or _unimported(name)
    paragraphs = [target.doc, *_details(scope, target)]
    if not target.library and target.span is not None:
        paragraphs.append(f"Defined in {_place(target.span.original)}.")
    return _under(_typed(target), paragraphs)


def _unimported(name: str) -> str | None:
    from pq_kernel.typecheck.library_index import library_entry, paper_imports  # a session starts without it

    if (entry := library_entry(name)) is None:
        return paper_imports(name) or None
    heading = f"{written_name(name)} : {entry.type}" if entry.type else f"{name}, a {entry.kind}"
    return _under(heading, [entry.doc, f"It is in the standard library. To use it, write `{entry.import_line}`."])


def _under(heading: str, paragraphs: list[str]) -> str:
    lines = [line for paragraph in paragraphs for line in paragraph.splitlines()]
    wrapped = "\n".join(textwrap.fill(line, 116) for line in lines)
    return f"{heading}\n{textwrap.indent(wrapped, '  ')}".rstrip()


def _typed(target: core.Global) -> str:
    return f"{written_name(target.name)} : {shortened(signature(target))}"


def _place(span: Span) -> str:
    return f"{span.source.name}, line {span.line}"


def _details(scope: Scope, target: core.Global) -> list[str]:
    details = []
    if fixity := scope.declarations.fixity(target.name):
        keyword = {"left": "infixl", "right": "infixr", "none": "infix"}[fixity.associativity]
        details.append(f"{keyword} {fixity.level}")
    if isinstance(target, core.DataType) and target.sort == "class":
        details += [f"  {_typed(method)}" for method in target.methods[target.superclasses :]]
        if instances := scope.declarations.instances.get(target):
            details.append(f"Instances: {listed([signature(instance) for instance in instances])}.")
    elif isinstance(target, core.DataType):
        details += [f"  {_typed(constructor)}" for constructor in target.constructors]
    return details
