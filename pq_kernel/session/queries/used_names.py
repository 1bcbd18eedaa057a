"""The names that a term uses, itself or through the definitions that it mentions."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pq_kernel.core import Constructor, DataType, Definition, Global, Ref, Term
from pq_kernel.typecheck.normalise.term_traversal import subterms


class Use(NamedTuple):
    mention: Ref
    through: tuple[Global, ...]  # the definitions that lead to it, outermost first

    @property
    def is_written(self) -> bool:
        """Whether the program names it there. The checker puts in others, such as instances."""
        span = self.mention.span
        return span is not None and span.text.strip("()` ") == self.mention.target.name


def uses_in(term: Term, looks_inside: Callable[[Global], bool]) -> Iterator[Use]:
    """Each mention of a function, gate or value, nearest first. It may be on a path that never runs."""
    pending: deque[tuple[Term, tuple[Global, ...]]] = deque([(term, ())])
    seen: set[Global] = set()
    while pending:
        body, through = pending.popleft()
        for mention in subterms(body, relevant=True):
            if not isinstance(mention, Ref) or isinstance(target := mention.target, Constructor | DataType):
                continue
            yield Use(mention, through)
            if target not in seen and isinstance(target, Definition) and looks_inside(target):
                seen.add(target)
                if target.body is not None:
                    pending.append((target.body, (*through, target)))
