"""The claim `e ~ {outcome: probability, ...}`."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from pq_kernel.circuit.outcomes.outcome_keys import in_order
from pq_kernel.errors import PQError, at
from pq_kernel.session.commands.assert_outcomes import Finder
from pq_kernel.session.options.command_text import expect_end, is_quoted, part, skip_blank, unquoted
from pq_kernel.session.queries.query import Query
from pq_kernel.session.session_wording import one_line
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.lookalikes import plain

_CLAIM = re.compile(r"(?:~|==|≈)\s*\{(?!-)")
_PUNCTUATION = re.compile(r"--(?=\s)[^\n]*|[(\[{,:}\])]")
_ENTRY_HINT = "Write each outcome as `:probs` prints it, as in `{(0, 0): 1/2, (1, 1): 1/2}`."
_MOST_SHOWN = 8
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


def described(outcomes: Mapping[str, float]) -> str:
    """The likeliest outcomes, in the syntax of a claim."""
    if len(outcomes) == 1:
        return next(iter(outcomes))
    return _table(outcomes)


def _table(outcomes: Mapping[str, float]) -> str:
    likeliest = sorted(sorted(outcomes, key=lambda outcome: -outcomes[outcome])[:_MOST_SHOWN], key=in_order)
    entries = [f"{one_line(outcome)}: {outcomes[outcome]:.6g}" for outcome in likeliest]
    if len(outcomes) > _MOST_SHOWN:
        entries.append("...")
    return "{" + ", ".join(entries) + "}"


def check_distribution(query: Query, found: Mapping[str, float], table: Span, within: float, claim: Span) -> None:
    expected, open_ended = _read_table(query, table)
    finder = Finder(query, found)
    listed: set[Hashable] = set()
    for wanted in expected:
        outcomes, meaning = finder.find(wanted.outcome, wanted.span)
        if not listed.isdisjoint([meaning, *outcomes]):
            raise PQError("syntax", f"the outcome {wanted.outcome} is listed twice", at(wanted.span))
        listed.update([meaning, *outcomes])
        chance = sum(found[outcome] for outcome in outcomes)
        if not wanted.holds(chance, within):
            relation = f"{wanted.relation} " if wanted.relation else ""
            mismatch = f"{wanted.outcome} has probability {chance:.7g}, not {relation}{wanted.probability:.7g}"
            raise _refuted(mismatch, table, found, claim)
        if not outcomes and (doubt := finder.doubt(wanted.outcome)):
            raise _refuted(doubt, table, found, claim)
    others = [outcome for outcome in found if outcome not in listed]
    if not open_ended and sum(found[outcome] for outcome in others) > within:
        outcome = max(others, key=found.__getitem__)
        mismatch = f"{one_line(outcome)} is not listed, but has probability {found[outcome]:.7g}"
        raise _refuted(mismatch, table, found, claim)


def _refuted(mismatch: str, table: Span, found: Mapping[str, float], claim: Span) -> PQError:
    hint = f"  expected: {{{one_line(table.text, 400)}\n  found:    {_table(found)}"
    return PQError("runtime", f"assertion failed: {mismatch}", at(claim), hint)


def _read_table(query: Query, table: Span) -> tuple[list[_Expectation], bool]:
    expected: list[_Expectation] = []
    open_ended = False
    for key, value in _entries(table):
        if value is None and key.text in ("...", "…"):
            open_ended = True
        elif value is None or not key.text or not value.text:
            raise PQError("syntax", "an entry is an outcome, a colon and a probability", at(key), _ENTRY_HINT)
        else:
            expected.append(_expectation(query, key, value))
    if not expected:
        raise PQError("syntax", "this distribution lists no outcome", at(table), _ENTRY_HINT)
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
        elif sign[0] in "([{":
            depth += 1
        elif sign[0] in ")]}":
            depth -= 1
    raise PQError("syntax", "this distribution has no closing `}`", at(part(table, -1)), _ENTRY_HINT)


def _expectation(query: Query, key: Span, value: Span) -> _Expectation:
    sign = re.match(r"[<>]=?", value.text)
    number = query.parse(part(value, sign.end()) if sign else value)
    real = surface.Annotated(number.span, number, surface.Name(number.span, "Real"))
    probability = query.program.value(query.check(real).term, query.limits)
    if not isinstance(probability, float) or not -_ROUNDING <= probability <= 1 + _ROUNDING:
        raise PQError("runtime", f"a probability is from 0 to 1, and this is {probability}", at(number.span))
    return _Expectation(unquoted(key) if is_quoted(key) else key.text, key, sign[0] if sign else "", probability)
