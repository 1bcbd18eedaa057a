"""What the modules of the library declare, for names that have not been imported. They are parsed, but not checked."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from pq_kernel.source import Source
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck.library_path import LIBRARY, PAPER_MODULES, library_modules


class LibraryName(NamedTuple):
    name: str
    module: str
    kind: str  # function, type or constructor
    type: str  # as it is written, or "" where none is
    doc: str

    @property
    def import_line(self) -> str:
        return f'import "{self.module}"'


def module_text(module: str) -> str:
    return (LIBRARY / f"{module}.pq").read_text(encoding="utf-8")


def module_summary(module: str) -> str:
    """The comment that a module starts with."""
    lines = takewhile(lambda line: line.startswith("--"), module_text(module).splitlines())
    return " ".join(line.removeprefix("--").strip() for line in lines)


@cache
def names_in(module: str) -> list[LibraryName]:
    found = []
    for item in parse(Source(module_text(module), f"{module}.pq")):
        for name, kind, type, doc in _declared(item):
            found.append(LibraryName(name.text, module, kind, " ".join(type.span.text.split()) if type else "", doc))
    return found


def _declared(item: surface.Item) -> Iterator[tuple[surface.Name, str, surface.Expr | None, str]]:
    match item:
        case surface.Definition():
            yield item.name, "function", item.signature, item.doc
        case surface.Binding(pattern=surface.ConstructorPattern() as defined):
            yield defined.name, "function", None, item.doc
        case surface.Signature():
            yield item.name, "function", item.type, item.doc
        case surface.Data():
            yield item.name, "type", None, item.doc
            yield from ((constructor.name, "constructor", None, item.doc) for constructor in item.constructors)
        case surface.Class():
            yield item.name, "type", None, item.doc
            yield from ((method.name, "function", method.type, method.doc) for method in item.methods)


def names_starting(prefix: str) -> list[LibraryName]:
    """Only a module whose text holds the prefix is parsed."""
    modules = [module for module in library_modules() if module not in PAPER_MODULES and prefix in module_text(module)]
    return [entry for module in modules for entry in names_in(module) if entry.name.startswith(prefix)]


def paper_imports(name: str) -> str:
    """A sentence on how to get a name of the papers, or nothing if it is none."""
    modules = [module for module in PAPER_MODULES if name in module_text(module)]
    lines = [f"`{entry.import_line}`" for module in modules for entry in names_in(module) if entry.name == name]
    return f"For the papers' `{name}`, write {' or '.join(lines)}." if lines else ""


def library_entry(name: str) -> LibraryName | None:
    return next((entry for entry in names_starting(name) if entry.name == name), None)
