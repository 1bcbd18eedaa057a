"""Edits that mend a mistake, where its hint leaves no choice."""

from __future__ import annotations

import re
from typing import NamedTuple

from pq_kernel.errors import PQError
from pq_kernel.session.ide.analysis.findings import Analysis
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors.type_errors import Mismatch, WrongPattern
from pq_kernel.typecheck.recovery.watching import is_within
from pq_kernel.typecheck.rules.occurrences import nodes

_RENAMED = re.compile(r"Did you mean `([^`\s]+)`\?|^The [\w ]*(?:gate|type|lifting) is `([A-Za-z]\w*)` here")
_IMPORT = re.compile(r'`(import "[\w./-]+")`')
_READERS = {"Bit": "dynlift", "Qubit": "measure"}


class QuickFix(NamedTuple):
    title: str
    edits: list[tuple[Span, str]]  # each span is replaced by its text


def quick_fixes(analysis: Analysis, error: PQError) -> list[QuickFix]:
    """They follow the hint, so that the two never disagree."""
    place = error.labels[0].span
    if len(error.labels) > 1 and error.labels[1].span.source is not place.source and error.kind != "linearity":
        return []  # the mistake is in an imported file
    if error.kind == "scope":
        return _for_name(analysis, place, error.hint) if re.search("undefined|unknown-command", error.code) else []
    mistake = error.diagnostic
    if isinstance(mistake, Mismatch) and mistake.expected == "Bool" and mistake.found in _READERS:
        return _reading(analysis, place, _READERS[mistake.found])
    if isinstance(mistake, WrongPattern) and mistake.type in _READERS and place.text in ("True", "False"):
        cases = [node for item in analysis.items for node in nodes(item) if isinstance(node, surface.Case)]
        tests = [case.scrutinee.span for case in cases if any([arm.patterns[0].span == place for arm in case.arms])]
        return _reading(analysis, tests[0], _READERS[mistake.type]) if tests else []
    return []


def _for_name(analysis: Analysis, place: Span, hint: str) -> list[QuickFix]:
    renamed, imports = _RENAMED.search(hint), _IMPORT.findall(hint)
    fixes = []
    if renamed:
        name = renamed[1] or renamed[2]
        needs = [_importing(analysis, imports.pop(0))] if imports and "It needs" in hint else []
        fixes.append(QuickFix(f"Change to `{name}`", [*needs, (place, name)]))
    return fixes + [QuickFix(f"Add `{line}`", [_importing(analysis, line)]) for line in imports]


def _importing(analysis: Analysis, line: str) -> tuple[Span, str]:
    """Before the first item and its comment, but below a command that must come first."""
    source = analysis.source
    start = source.text.rfind("\n", 0, analysis.items[0].span.start) + 1
    indent = re.match(r"[ \t]*", source.text[start:])
    comment = re.search(r"(?:^[ \t]*--.*\n)*\Z", source.text[:start], re.MULTILINE)
    start = comment.start() if comment else start
    ending = "\r\n" if "\r\n" in source.text else "\n"
    return Span(source, start, start), f"{indent[0] if indent else ''}{line}{ending}"


def _reading(analysis: Analysis, place: Span, reader: str) -> list[QuickFix]:
    inside = [node for item in analysis.items if is_within(place, item.span) for node in nodes(item)]
    is_argument = any([isinstance(n, surface.Apply) and place in [a.span for a in n.arguments] for n in inside])
    before, after = place.source.text[: place.start].rstrip()[-1:], place.source.text[place.end :].lstrip()[:1]
    is_atom = re.fullmatch(r"[\w']+|\([^()]*\)", place.text)
    call = f"{reader} {place.text}" if is_atom else f"{reader} ({place.text})"
    call = f"({call})" if is_argument and before + after != "()" else call
    return [QuickFix(f"Read it with `{reader}`", [(place, call)])]
