"""Writes docs/reference/errors.md from the diagnostics: `python tools/error_page.py`."""

from __future__ import annotations

import importlib
import inspect
import pkgutil
import re
from pathlib import Path
from string import Formatter

import pq_kernel
import pq_repl
from pq_kernel.errors import Diagnostic

PAGE = Path(__file__).parent.parent / "docs" / "reference" / "errors.md"
INTRODUCTION = """\
# Error codes

<!-- Made from the diagnostics by `python tools/error_page.py`. Edit those, not this page. -->

An error says what is wrong, points at the place, and often says what to do. A cell that fails changes nothing, so
mend it and run it again. [The tutorial](../tutorial/notebook.md#a-mistake) reads one such message line by line.

To look an error up, search this page for a few words of its first line. A `…` stands for what varies.

Each error has a *code*: its kind, a dot and a name. The kind is the word that
[`:expect`](assertions.md#expected-errors) takes. The code stays the same in later releases, though the words may
change. [Editors](../guides/editors.md) show it, and Python has it as [`PQError.code`](python-reference.md#pqerror).
"""
KINDS = {
    "linearity": (
        "A qubit, or something that holds one, would be copied or lost. See [Linearity](language.md#linearity).",
        "let q = Init0 () in CNOT q q",
    ),
    "type": ("A value does not fit where it stands. See [Types](language.md#types).", "H True"),
    "scope": ("A name or a file cannot be found, or is declared twice.", 'import "furier"'),
    "syntax": ("The text cannot be read as a program or a command. See [Syntax](syntax.md).", "H (Init0 ()"),
    "effect": (
        "Something measures or lifts where it may not. See [Effects](language.md#effects).",
        "reverse (box Qubit Meas)",
    ),
    "runtime": ("The program checks, but fails as it runs; or an `:assert` does not hold.", "div 1 0"),
    "limit": ("The work is too large. See [Limits](limits.md).", ":run shots=1000000000 Init0 ()"),
    "backend": (
        "A [simulator](../guides/simulators.md), a [device](../guides/hardware.md) or a "
        "[file format](../guides/export.md) cannot do what is asked.",
        ":run backend=boolean H (Init0 ())",
    ),
}


def catalogue() -> list[type[Diagnostic]]:
    """Every kind of mistake that the product can report, in the order of the codes."""
    for package in pq_kernel, pq_repl:
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if "errors" in module.name:
                importlib.import_module(module.name)
    found, pending = [], [Diagnostic]
    while pending:
        subclasses = pending.pop().__subclasses__()
        found += [each for each in subclasses if each.__module__.startswith("pq_") and "code" in vars(each)]
        pending += subclasses
    return sorted(found, key=lambda diagnostic: diagnostic.code)


def _template(diagnostic: type[Diagnostic], part: str) -> str:
    """With `…` for each field. It is empty if the words are computed, or if hardly any would be left."""
    template = getattr(diagnostic, part, None)
    if not isinstance(template, str):
        return ""
    words = "".join([text + ("" if field is None else "…") for text, field, _, _ in Formatter().parse(template)])
    return words if re.search(r"\w", re.sub(r"^(For example|Write)", "", words)) else ""


def _meaning(diagnostic: type[Diagnostic]) -> str:
    """Its message, or where that is computed, the first paragraph of its docstring."""
    if message := _template(diagnostic, "message"):
        return message
    if reason := _template(diagnostic, "reason"):
        return f"`…` cannot become a circuit: {reason}"
    assert diagnostic.__doc__, f"{diagnostic.__name__} computes its message, so give it a docstring for users"
    return _summary(diagnostic)


def _advice(diagnostic: type[Diagnostic]) -> str:
    """Its hint, or where that is computed, its docstring if that has not served already."""
    return _template(diagnostic, "hint") or (_summary(diagnostic) if _template(diagnostic, "message") else "")


def _summary(diagnostic: type[Diagnostic]) -> str:
    return inspect.cleandoc(diagnostic.__doc__ or "").partition("\n\n")[0]


def _cell(text: str) -> str:
    """Outside code, nothing in a message is Markdown."""
    pieces = re.split(r"(`[^`]*`)", " ".join(text.split()))
    pieces[::2] = [re.sub(r"([\\*_<\[$])", r"\\\1", piece) for piece in pieces[::2]]
    return "".join(pieces).replace("|", "\\|")


def error_page() -> str:
    diagnostics, parts = catalogue(), [INTRODUCTION.rstrip()]
    for kind, (summary, example) in KINDS.items():
        rows = [
            f"| `{each.code}` | {_cell(_meaning(each))} | {_cell(_advice(each))} |"
            for each in diagnostics
            if each.code.startswith(f"{kind}.")
        ]
        table = "\n".join(["| Code | Message or meaning | Advice |", "|---|---|---|", *rows])
        parts += [f"## {kind}", summary, f"```pq\n:expect {kind}\n{example}\n```", table]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(error_page(), encoding="utf-8")
