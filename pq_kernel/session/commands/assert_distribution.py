"""The claim `e ~ {outcome: probability, ...}`."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from pq_kernel.session.commands.assert_outcomes import OutcomeFinder
from pq_kernel.session.errors.assert_errors import (
    ClaimedProbabilityOutOfRange,
    EmptyDistribution,
    MalformedDistributionEntry,
    OutcomeListedTwice,
    OutcomeNotListed,
    ProbabilityDiffers,
    UnclosedDistribution,
)
from pq_kernel.session.options.command_text import expect_end, is_quoted, part, skip_blank, unquoted
from pq_kernel.session.queries.query import Query
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.lookalikes import plain

_CLAIM = re.compile(r"(?:~|==|≈)\s*\{(?!-)")
_PUNCTUATION = re.compile(r"--(?=\s)[^\n]*|[(\[{⟨,:⟩}\])]")
_ROUNDING = 1e-12


class _Expectation(NamedTuple):
    outcome: str
    span: Span
    relation: str  # "", or one of < <= > >=
    probability: float

    def holds(self, found: float, within: float) -> bool:
        excess = found - self.probability
        if not self.relation:
            return abs(excess) <= within
        margin = excess if self.relation[0] == ">" else -excess
        return margin >= -within if "=" in self.relation else margin > _ROUNDING


def split_claim(claim: Span) -> tuple[Span, Span] | None:
    """The expression, and what follows the opening brace, if this is a claim about a distribution."""
    sign = _CLAIM.search(plain(claim.text))
    return sign and (skip_blank(part(claim, 0, sign.start())), part(claim, sign.end()))


def check_distribution(query: Query, found: Mapping[str, float], table: Span, within: float, claim: Span) -> None:
    expected, open_ended = _read_table(query, table)
    finder = OutcomeFinder(query, found)
    listed: set[Hashable] = set()
    for wanted in expected:
        outcomes, meaning = finder.find(wanted.outcome, wanted.span)
        if not listed.isdisjoint([meaning, *outcomes]):
            raise OutcomeListedTwice(wanted.span, wanted.outcome).error()
        listed.update([meaning, *outcomes])
        chance = sum(found[outcome] for outcome in outcomes)
        if not wanted.holds(chance, within):
            raise ProbabilityDiffers(
                claim, table, found, wanted.outcome, chance, wanted.relation, wanted.probability
            ).error()
        if not outcomes and (doubt := finder.doubt(wanted.outcome, claim, table)):
            raise doubt.error()
    others = [outcome for outcome in found if outcome not in listed]
    if not open_ended and sum(found[outcome] for outcome in others) > within:
        raise OutcomeNotListed(claim, table, found, max(others, key=found.__getitem__)).error()


def _read_table(query: Query, table: Span) -> tuple[list[_Expectation], bool]:
    expected: list[_Expectation] = []
    open_ended = False
    for key, value in _entries(table):
        if value is None and key.text in ("...", "…"):
            open_ended = True
        elif value is None or not key.text or not value.text:
            raise MalformedDistributionEntry(key).error()
        else:
            expected.append(_expectation(query, key, value))
    if not expected:
        raise EmptyDistribution(table).error()
    return expected, open_ended


def _entries(table: Span) -> Iterator[tuple[Span, Span | None]]:
    """What stands before and after the colon of each entry."""
    depth = start = 0
    key: Span | None = None
    for sign in _PUNCTUATION.finditer(plain(table.text)):
        piece = part(table, start, sign.start())
        if depth == 0 and sign[0] == ":" and key is None:
            key, start = skip_blank(piece), sign.end()
        elif depth == 0 and sign[0] in ",}":
            if key is not None:
                yield key, skip_blank(piece)
            elif skip_blank(piece).text:
                yield skip_blank(piece), None
            key, start = None, sign.end()
            if sign[0] == "}":
                expect_end(part(table, start), "the distribution")
                return
        elif sign[0] in "([{⟨":
            depth += 1
        elif sign[0] in ")]}⟩":
            depth -= 1
    raise UnclosedDistribution(part(table, -1)).error()


def _expectation(query: Query, key: Span, value: Span) -> _Expectation:
    sign = re.match(r"[<>]=?", value.text)
    number = query.parse(part(value, sign.end()) if sign else value)
    real = surface.Annotated(number.span, number, surface.Name(number.span, "Real"))
    probability = query.program.value(query.check(real).term, query.limits)
    if not isinstance(probability, float) or not -_ROUNDING <= probability <= 1 + _ROUNDING:
        raise ClaimedProbabilityOutOfRange(number.span, probability).error()
    return _Expectation(unquoted(key) if is_quoted(key) else key.text, key, sign[0] if sign else "", probability)
