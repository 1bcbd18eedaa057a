"""Which errors are only consequences of an earlier mistake. In doubt an error is one: it shows once that is mended."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.core import Var
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.tokens import NAME
from pq_kernel.typecheck.errors.type_errors import Mismatch
from pq_kernel.typecheck.recovery.watching import Failed, Watcher, is_within
from pq_kernel.typecheck.rules.occurrences import nodes
from pq_kernel.typecheck.scope import Scope

# What is wrong whatever a masked expression turns out to be. Other type errors may only mean that too little is known.
_CERTAIN = (
    *("type.mismatch", "type.too-many-arguments", "type.too-many-patterns", "type.arms-differ", "type.no-instance"),
    *("type.wrong-pattern", "type.wrong-field-count", "type.missing-case", "type.refutable-binding"),
)
_MISSING = ("scope.undefined", "scope.defined-too-late")


class Doubts(NamedTuple):
    """What the items above have left uncertain."""

    names: bool = False  # an import failed, and may have declared anything
    instances: bool = False
    variables: frozenset[str] = frozenset()  # a statement that failed may have used them


class FollowOns:
    def __init__(self, watcher: Watcher, doubts: Doubts) -> None:
        self._watcher = watcher
        self.doubts = doubts
        self.unrefined: list[Span] = []  # where a signature or a pattern is missing that would have told of types
        self.unread: list[tuple[Span, Span]] = []  # text that may bind names, and the item that would see them
        self.opened_stand_in = False  # the checker has looked for the body of a definition that failed

    def includes(self, error: PQError, item: surface.Item, scope: Scope, earlier: Sequence[PQError]) -> bool:
        if not error.labels or error.labels[0].span.source is not self._watcher.source:
            return False
        place = error.labels[0].span
        if error.code == "type.unfilled-hole":
            return False
        if error.kind == "scope":
            is_failed = isinstance(scope.declarations.names.get(place.text.strip("()`")), Failed)
            head = isinstance(item, surface.Expression) and re.match(NAME, item.span.text)
            if head and isinstance(scope.declarations.names.get(head[0]), Failed):
                return True  # perhaps a clause under its signature, whose `=` is still to come
            bound = [word for text, to in self.unread if is_within(place, to) for word in re.findall(NAME, text.text)]
            return is_failed or (error.code in _MISSING and (self.doubts.names or place.text in bound))
        if error.code == "linearity.shadowed":
            return place.text in self.doubts.variables
        if error in self._watcher.blamed or error.kind == "syntax":
            return False
        if error.code == "type.wrong-pattern" and _repeats_pattern_error(error, item, earlier):
            return True
        if self.opened_stand_in and not _is_plain_mismatch(error):
            return True
        if error.code == "type.no-instance" and (self.doubts.instances or self.doubts.names):
            return True
        if any([is_within(place, extent) for extent in self.unrefined]):
            return not _is_plain_mismatch(error)
        return bool(self._watcher.has_gaps) and self._comes_of_gap(error, place, item, earlier)

    def _comes_of_gap(self, error: PQError, place: Span, item: surface.Item, earlier: Sequence[PQError]) -> bool:
        if error.code not in _CERTAIN or "`!" in error.message or "!(" in error.message:
            return True
        starts = {label.span.start for label in error.labels[: 2 if error.code == "type.too-many-arguments" else 1]}
        if any([mention.start in starts for mention in self._watcher.vague]):
            return True
        mismatch = error.diagnostic
        if not isinstance(mismatch, Mismatch):
            return False
        holds_mistake = any([is_within(other.labels[0].span, place) for other in earlier if other.labels])
        if holds_mistake and not _is_plain_mismatch(error):
            return True
        if "Vec" in mismatch.expected and "Vec" in mismatch.found and self._is_under_masked_test(place, item):
            return True
        if mismatch.lengths and any([other.code == "type.impossible-pattern" for other in earlier]):
            return True
        for other in earlier:
            if isinstance(first := other.diagnostic, Mismatch) and other.labels:
                in_one_call = first.function == mismatch.function and other.line == error.line
                if in_one_call and _are_swapped(first, mismatch):
                    return True
                variable = self._variable_at(place)
                if variable and variable == self._variable_at(other.labels[0].span) and other.message == error.message:
                    return True
        return False

    def _variable_at(self, place: Span) -> Span | None:
        site = self._watcher.sites.get(place)
        return site.target.span if site and isinstance(site.target, Var) else None

    def _is_under_masked_test(self, place: Span, item: surface.Item) -> bool:
        """The test would have taught its arms about sizes."""
        for node in nodes(item):
            if isinstance(node, surface.If | surface.Case) and is_within(place, node.span):
                test = node.condition if isinstance(node, surface.If) else node.scrutinee
                if any([is_within(masked, test.span) for masked in self._watcher.masks]):
                    return True
        return False


def _repeats_pattern_error(error: PQError, item: surface.Item, earlier: Sequence[PQError]) -> bool:
    """As the arm for `False` does after that for `True`, when it is a `Bit` that is matched."""
    place = error.labels[0].span
    matches = [
        n.span for n in nodes(item) if isinstance(n, surface.Case | surface.Definition) and is_within(place, n.span)
    ]
    alike = [other.labels[0].span for other in earlier if other.message == error.message and other.labels]
    return bool(matches) and any([is_within(other, matches[-1]) for other in alike])


def _are_swapped(first: Mismatch, second: Mismatch) -> bool:
    def fits(given: Mismatch, other: Mismatch) -> bool:
        return given.found == other.expected or (given.found_numeral and other.expected in ("Nat", "Real"))

    return fits(first, second) and fits(second, first)


def _is_plain_mismatch(error: PQError) -> bool:
    """As of `Qubit` and `Bool`, which no knowledge of a size or a definition would mend."""
    found = error.diagnostic
    plain = re.compile("Qubit|Bit|Bool|Real|Nat|Unit")
    if not isinstance(found, Mismatch):
        return False
    return bool(plain.fullmatch(found.expected) and (found.found_numeral or plain.fullmatch(found.found)))
