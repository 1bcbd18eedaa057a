"""Writes docs/reference/python-reference.md from docstrings: `python tools/python_page.py`.

A member is on the page if it has a docstring, and what is on the page is promised to keep working.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import griffe

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "reference" / "python-reference.md"
INTRODUCTION = """\
# Python reference

<!-- Made from docstrings by `python tools/python_page.py`. Edit those, not this page. -->

This page lists the classes and their members. [From Python](../guides/python.md) shows them in use. Import `Session`
and `PQError` from `pq_kernel`; the other classes are what they give back.

An `expression` is text in the language. It is previewed after the circuit under construction, and the session stays
as it was. Where it may be left out, it means that circuit. `given` has values for its free variables, as in
`given={"t": 0.3}`. The other keywords are the options of the [command](commands.md) that asks the same question.
"""
CLASSES = [
    "session.api.Session",
    "diagnostics.diagnostic.PQError",
    "session.display.outputs.Output",
    "session.python.result_objects.Circuit",
    "session.python.result_objects.Distribution",
    "session.python.result_objects.Run",
    "circuit.outcomes.outcome_keys.Outcome",
    "session.python.result_objects.QuantumState",
    "backends.result_types.State",
    "session.python.swept_results.Expectation",
    "session.api.Status",
    "session.ide.completion.Completions",
    "session.ide.analysis.findings.Analysis",
    "source.Span",
]
# These have docstrings for the rest of the package, and are no part of the interface.
INTERNAL = {
    "Session.context_after",
    "PQError.amended",
    "Outcome.nodes",
    "Outcome.identity",
    "Analysis.locals_at",
    "Analysis.scope_at",
    "Analysis.names",
    "Analysis.inferred_types",
    "Span.original",
    "Span.latest",
}
_WIDTH = 88


def _parameters(function: griffe.Function) -> Iterator[str]:
    is_after_star = False
    for parameter in list(function.parameters)[1:]:
        if parameter.kind is griffe.ParameterKind.keyword_only and not is_after_star:
            is_after_star = True
            yield "*"
        stars = "**" if parameter.kind is griffe.ParameterKind.var_keyword else ""
        default = "" if stars or parameter.default is None else f" = {parameter.default}"
        yield f"{stars}{parameter.name}: {parameter.annotation}{default}"


def _signature(name: str, function: griffe.Function) -> str:
    parameters = list(_parameters(function))
    result = "" if function.name == "__init__" else f" -> {function.returns}".replace("result_types.", "")
    line = f"{name}({', '.join(parameters)}){result}"
    if len(line) > _WIDTH:
        line = "".join([f"{name}(\n", *[f"    {parameter},\n" for parameter in parameters], f"){result}"])
    # Not `python`, which marks an example that the tests run.
    return f"```py\n{line}\n```".replace("Amplitudes", "numpy.ndarray")


def _section(class_: griffe.Class) -> Iterator[str]:
    assert class_.docstring, class_.name
    yield from (f"## {class_.name}", class_.docstring.value)
    if class_.name == "Session":
        yield _signature("Session", class_["__init__"])
    attributes, methods = [], []
    for name, found in (class_.members | class_.inherited_members).items():
        member = found.final_target if isinstance(found, griffe.Alias) else found
        if name.startswith("_") or not member.docstring or f"{class_.name}.{name}" in INTERNAL:
            continue
        if isinstance(member, griffe.Function):
            methods += [f"### {class_.name}.{name}", _signature(name, member), member.docstring.value]
        else:
            attributes.append(f"| `{name}` | {' '.join(member.docstring.value.split())} |")
    if attributes:
        yield "\n".join(["| Attribute | Is |", "|---|---|", *attributes])
    yield from methods


def python_page() -> str:
    package = griffe.load("pq_kernel", search_paths=[ROOT])
    return "\n\n".join([INTRODUCTION.rstrip(), *[part for path in CLASSES for part in _section(package[path])]]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(python_page(), encoding="utf-8")
