"""What `:help` says of the library: the gates, the prelude, the modules, and each module."""

from __future__ import annotations

import re
import textwrap

from pq_kernel.circuit.gates.gate_table import PRELUDE_GATES, GateSpec
from pq_kernel.session.session_wording import columns, written_name
from pq_kernel.syntax.vocabulary import BIT_LOGIC
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.library_index import module_summary, names_in
from pq_kernel.typecheck.library_path import library_modules

_WIDTH = 96
_GROUPS = ("Starting and ending wires", "On one qubit", "On two qubits", "On three qubits")


def topics() -> list[str]:
    return ["gates", "prelude", "modules", *library_modules()]


def listing(topic: str) -> str | None:
    if topic in library_modules():
        return _module(topic)
    make = {"gates": _gates, "prelude": _prelude, "modules": modules}.get(topic)
    return make() if make else None


def modules() -> str:
    rows = [(module, _first_sentence(module_summary(module))) for module in library_modules()]
    return f'Modules, each brought in as by `import "fourier"`\n{_table(rows)}'


def _module(module: str) -> str:
    rows = [(written_name(e.name), _first_sentence(e.doc)) for e in names_in(module) if e.kind != "constructor"]
    summary = textwrap.fill(module_summary(module), _WIDTH, initial_indent="  ", subsequent_indent="  ")
    return f'import "{module}"\n{summary}\n\nNames\n{_table(rows)}\n\n`:info NAME` gives the type of one.'


def _gates() -> str:
    groups: dict[str, list[tuple[str, str]]] = {title: [] for title in _GROUPS}
    for spec in PRELUDE_GATES:
        groups[_GROUPS[len(spec.inputs) if spec.role == "unitary" else 0]].append((_usage(spec), spec.help))
    groups[_GROUPS[0]] += [(name, prelude.public().names[name].doc) for name in ("measure", "reset", "discard")]
    groups["On bits"] = [(name, _first_sentence(prelude.public().names[name].doc)) for name in BIT_LOGIC]
    closing = (
        "Angles come first, in radians, then controls, then targets. A gate gives its qubits back in the same order.\n"
        "`on1 0 H qs` and `on2 0 1 CNOT qs` apply one inside a vector."
    )
    return "\n\n".join([*[f"{title}\n{_table(rows)}" for title, rows in groups.items()], closing])


def _usage(spec: GateSpec) -> str:
    """The name with its parameters, as its help calls them."""
    written = re.match(r"`([^`]*)`", spec.help)
    return " ".join(written[1].split()[: 1 + len(spec.parameters)]) if written else spec.name


def _prelude() -> str:
    names = [written_name(name) for name, target in prelude.public().names.items() if target.span]
    listed = textwrap.fill(" ".join(names), _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    return f"Always in scope, with the gates\n{listed}\n\n`:info NAME` explains one."


def _first_sentence(text: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z`])", " ".join(text.split()))[0]


def _table(rows: list[tuple[str, str]]) -> str:
    room = _WIDTH - 4 - max((len(name) for name, _ in rows), default=0)
    lines = [
        ("" if i else name, line) for name, text in rows for i, line in enumerate(textwrap.wrap(text, room) or [""])
    ]
    return columns(lines, indent="  ")
