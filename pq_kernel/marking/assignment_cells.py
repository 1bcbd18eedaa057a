"""The teacher's cells as text: a hole for each solution, and tests that take only the answers from the student.

A test that used the session's meaning of a helper would pass whoever redefines the helper. So each test gets a hidden
heading: `:mark` with the answers that it needs, and then the teacher's own text of everything else that it needs.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from pq_kernel.limits import Limits
from pq_kernel.session.execute.items import first_command
from pq_kernel.session.execute.units import ItemGroup, units_of, words_in
from pq_kernel.session.session_wording import written_name
from pq_kernel.source import Source
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck.rules.occurrences import declared_names

_SOLUTION = re.compile(r"^([ \t]*).*BEGIN SOLUTION(?s:.*?)END SOLUTION.*$", re.MULTILINE)
_PARTIAL_CREDIT = re.compile(r"^\s*--.*PARTIAL CREDIT", re.MULTILINE)
_PROSE = re.compile(r'--(?=\s|$)[^\n]*|\{-(?s:.*?)-\}|"[^"]*"')
# Declaring one of these again makes another, which the student's answer would not fit.
_ONE_OF_A_KIND = surface.Class | surface.Object | surface.Gate


class UnmarkableTest(ValueError):
    """The teacher's notebook has to be changed."""


class _Earlier(NamedTuple):
    item: surface.Item
    mentions: frozenset[str]
    is_answer: bool


def _is_governed(text: str) -> bool:
    head = first_command(Source(text, ""))
    return head is not None and head.text.startswith((":expe", ":exe"))


def _items(text: str, name: str) -> list[surface.Item]:
    """What the cell would add to a session. One that is meant to fail adds nothing."""
    source = Source(text, name)
    while (head := first_command(source)) and head.text.startswith((":expe", ":exe")):
        if head.text.startswith(":expe"):
            return []
        line = text[head.start :].partition("\n")[0]
        source = Source(source.text[: head.start] + " " * len(line) + source.text[head.start + len(line) :], name)
    return parse(source, "pq", Limits())


def with_holes(text: str, name: str) -> str:
    """A solution cell with a hole after each solution, which is what remains once nbgrader has taken that out."""
    if not _SOLUTION.search(text):
        text = f"-- BEGIN SOLUTION\n{text}\n-- END SOLUTION"
    items = _items(text, name)

    def with_hole(region: re.Match[str]) -> str:
        start, end = region.span()
        holes = [
            f"{written_name(item.name.text)} = ?answer"
            for item in items
            if isinstance(item, surface.Definition) and all(start < each.span.start < end for each in item.clauses)
        ]
        return "\n".join([region[0], *([f"{region[1]}?answer"] if region[1] and not holes else holes)])

    return _SOLUTION.sub(with_hole, text)


class Assignment:
    """Reads the teacher's code cells in order."""

    def __init__(self) -> None:
        self._earlier: list[_Earlier] = []

    def add(self, text: str, name: str, is_solution: bool) -> None:
        regions = [region.span() for region in _SOLUTION.finditer(text)] or [(0, len(text))]
        for unit in units_of(_items(text, name)):
            if not isinstance(unit, ItemGroup):
                if unit.name == "mark":
                    break
                continue
            for item in unit.items:
                overlaps = any(start < item.span.end and item.span.start < end for start, end in regions)
                mentions = unit.mentions if len(unit.items) == 1 else words_in(item.span)
                self._earlier.append(_Earlier(item, mentions, is_solution and overlaps))

    def sealed(self, test: str, name: str) -> str:
        """The test under its hidden heading."""
        answers, given, repeated = self._needed_by(test, name)
        lines = [_mark(answers, given), *[_text_of(item) for item in repeated]]
        if repeated and _is_governed(test):  # `:expect` must come first in the cell, or first after a `:mark`
            lines.append(_mark(answers | given | {each for item in repeated for each in declared_names(item)}, set()))
        return "\n".join(["-- BEGIN HIDDEN TESTS", *lines, "-- END HIDDEN TESTS", test])

    def _needed_by(self, test: str, name: str) -> tuple[set[str], set[str], list[surface.Item]]:
        """Only what the test leads to, so that one unsolved problem costs no marks in another."""
        wanted = set(words_in(Source(_PROSE.sub(" ", test), name).whole))
        while True:
            answers: set[str] = set()
            given: set[str] = set()
            repeated: list[surface.Item] = []
            needed, reached = set(wanted), set(wanted)
            for item, mentions, is_answer in reversed(self._earlier):
                declared = declared_names(item)
                if isinstance(item, surface.Import | surface.FixityDeclaration):
                    repeated.append(item)
                elif isinstance(item, surface.Instance) and not is_answer and self._is_about(item, wanted):
                    repeated.append(item)
                    needed |= mentions
                elif declared & needed:
                    if clash := declared & answers:
                        raise UnmarkableTest(f"{name} needs both an answer and an earlier `{min(clash)}`: rename one")
                    is_type = isinstance(item, surface.Data | _ONE_OF_A_KIND)
                    names = {item.name.text} if isinstance(item, surface.Data | _ONE_OF_A_KIND) else declared & needed
                    needed -= declared
                    if is_answer:
                        answers |= names
                        needed |= self._types() & mentions
                    else:
                        given |= names if is_type else set()
                        repeated += [] if isinstance(item, _ONE_OF_A_KIND) else [item]
                        needed |= mentions
                reached |= needed
            # An instance is needed if its type is, which may show only further up the page.
            if not (more := (reached & self._types() | given) - wanted):
                return answers, given, repeated[::-1]
            wanted |= more

    def _types(self) -> set[str]:
        types = [each.item for each in self._earlier if not each.is_answer]
        return {item.name.text for item in types if isinstance(item, surface.Data | surface.Class)}

    def _is_about(self, instance: surface.Instance, wanted: set[str]) -> bool:
        heading = Source(instance.span.text.partition("where")[0], "").whole
        return not (own := self._types() & words_in(heading)) or bool(own & wanted)


def _mark(answers: set[str], given: set[str]) -> str:
    return " ".join([":mark", *sorted(answers), *(["given", *sorted(given)] if given else [])])


def _text_of(item: surface.Item) -> str:
    """Without any line that nbgrader would take for the start or the end of a hidden part."""
    return re.sub(r"(BEGIN|END) HIDDEN TESTS", "", item.span.text)


def shares_of(test: str) -> list[str]:
    """A copy of the test for each claim below `-- PARTIAL CREDIT`, with the other such claims blanked."""
    marker = _PARTIAL_CREDIT.search(test)
    if marker is None:
        return []
    commands = [item for item in parse(Source(test, "the test"), "pq", Limits()) if isinstance(item, surface.Command)]
    claims = [each.span for each in commands if "assert".startswith(each.name) and each.span.start > marker.start()]
    shares = []
    for kept in claims:
        text = test
        for claim in claims:
            if claim is not kept:
                text = text[: claim.start] + re.sub(r"[^\n]", " ", claim.text) + text[claim.end :]
        shares.append(text)
    return shares
