"""Adding up outcomes by value, so that two which only print alike are never taken for one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Generic, TypeVar

from pq_kernel.circuit.outcomes.outcome_keys import Outcome, outcome
from pq_kernel.circuit.outcomes.templates import Tag, Template, TemplateNode

Weight = TypeVar("Weight", int, float)


class OutcomeTally(Generic[Weight]):
    def __init__(self) -> None:
        # Among results of one outline, the text tells each value from the others.
        self._groups: dict[Template, dict[Outcome, Weight]] = {}
        self._last: tuple[Template | None, dict[Outcome, Weight]] = None, {}
        self.size = 0

    def add(self, found: Outcome, weight: Weight) -> None:
        template, group = self._last
        if found.template is not template:
            group = self._groups.setdefault(found.template.outline, {})
            self._last = found.template, group
        known = group.get(found)
        self.size += known is None
        group[found] = weight if known is None else known + weight

    def totals(self) -> dict[str, Weight]:
        """In the order of their text. Where several values have one text, each gets a remark in braces."""
        groups = list(self._groups.values())
        found = groups[0] if len(groups) == 1 else dict(_told_apart(groups))
        return {key: found[key] for key in sorted(found, key=str.__str__) if found[key]}


def _told_apart(groups: Iterable[Mapping[Outcome, Weight]]) -> Iterator[tuple[Outcome, Weight]]:
    by_text: dict[str, list[tuple[Outcome, Weight]]] = {}
    for group in groups:
        for key, weight in group.items():
            if weight:
                by_text.setdefault(key, []).append((key, weight))
    for alike in by_text.values():
        if len(alike) == 1:
            yield alike[0]
            continue
        for (key, weight), remark in zip(alike, _remarks([key.template.outline for key, _ in alike]), strict=True):
            yield outcome(f"{key} {{{remark}}}", key.template, key.filling), weight


def _remarks(templates: Sequence[Template]) -> list[str]:
    """What each template has at the first place where they differ, and a number if that is not enough."""
    columns = zip(*(template.nodes for template in templates), strict=False)
    remarks = [_described(node) for node in next(column for column in columns if len(set(column)) > 1)]
    times = Counter(remarks)
    return [remark if times[remark] == 1 else f"{remark} #{number}" for number, remark in enumerate(remarks, 1)]


def _described(node: TemplateNode) -> str:
    if isinstance(node.label, Tag):
        return node.label.origin
    return node.kind.title() if node.kind in ("bool", "nat", "real") else node.kind
