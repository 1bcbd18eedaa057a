"""Writes docs/reference/library.md from the gate table and the library's doc comments:

python tools/library_page.py
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from pq_kernel.circuit.gates.gate_table import TABLE
from pq_kernel.core import Constructor, DataType, Global
from pq_kernel.session.session_wording import written_name
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.library_index import module_summary, module_text
from pq_kernel.typecheck.library_path import LIBRARY, library_modules
from pq_kernel.typecheck.scope import Options
from pq_kernel.typecheck.typechecker import initial_scope, load_module, signature

PAGE = Path(__file__).parent.parent / "docs" / "reference" / "library.md"
INTRODUCTION = """\
# The library

<!-- Made from doc comments by `python tools/library_page.py`. Edit those, not this page. -->

The [gates](#gates) and the [prelude](#prelude) are always in scope. A module needs an `import`, which also brings in
the modules that it imports. `:info name` and Shift-Tab show the same text as this page, and
[Registers, states and oracles](../guides/registers.md) shows much of it in use.

```pq
import "grover"
:assert measureRegister (grover 4 1 (markNumber 11)) ~ {11: > 0.96, ...}
```

Controls come first, results come back in argument order, and the first qubit is the most significant. An argument in
braces, such as `{n : Nat}`, is passed for you.
"""
_HEADING = re.compile(r"\n\n-- ([^|\n][^\n]*)(?=\n\n)")


def documented_names() -> dict[str, list[Global]]:
    """The names under each heading of the page. Constructors are listed with their types, and so are not here."""
    gates = [(prelude.everything().names.get(f"{name} gate") or prelude.public().names[name]) for name in TABLE]
    others = [target for target in _named(prelude.public().names.values()) if target not in gates]
    sections = {"Gates": gates, "Prelude": others}
    for module in library_modules():
        declared = load_module(LIBRARY / f"{module}.pq", initial_scope(), Options()).declared
        sections[module] = [t for t in _named(declared) if t.span and Path(t.span.source.path or "").stem == module]
    return sections


def _named(targets: Iterable[Global]) -> list[Global]:
    return [target for target in targets if not isinstance(target, Constructor) and " " not in target.name]


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _entry(target: Global) -> str:
    doc = " ".join(target.doc.split())
    if isinstance(target, DataType) and target.sort != "class":
        constructors = [f"`{each.name} : {signature(each)}`" for each in target.constructors if each.name.isalpha()]
        doc += f" Made by {', '.join(constructors)}." if constructors else ""
    if isinstance(target, DataType) and target.sort == "class":
        return _row(f"`class {target.name}`", doc)
    return _row(f"`{written_name(target.name)} : {signature(target)}`", doc)


def _tables(targets: list[Global], source: str) -> Iterator[str]:
    """One table under each heading in the source, which is a comment of one line that stands alone."""
    headings = [(match.start(), match[1]) for match in _HEADING.finditer(source)]
    groups: dict[str, list[Global]] = {}
    for target in targets:
        above = [title for start, title in headings if target.span and start < target.span.start]
        groups.setdefault(above[-1] if above else "", []).append(target)
    for title, group in groups.items():
        if title:
            yield f"### {title}"
        yield "\n".join([_row("Name", "Meaning"), "|---|---|", *map(_entry, group)])


def library_page() -> str:
    sections = documented_names()
    modules = library_modules()
    contents = [
        _row(f"[`{module}`](#{module})", re.split(r"(?<=\.) ", module_summary(module))[0]) for module in modules
    ]
    parts = [INTRODUCTION.rstrip(), "\n".join([_row("Module", "Holds"), "|---|---|", *contents])]
    parts += ["## Gates", *_tables(sections["Gates"], ""), "## Prelude"]
    parts += _tables(sections["Prelude"], module_text("prelude"))
    for module in modules:
        imports = ", ".join(f"`{name}`" for name in re.findall(r'^import "(\w+)"', module_text(module), re.MULTILINE))
        parts += [f"## {module}", module_summary(module) + (f" It imports {imports}." if imports else "")]
        parts += _tables(sections[module], module_text(module))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(library_page(), encoding="utf-8")
