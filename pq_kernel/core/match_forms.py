"""A core term has one form of match, where the papers have several."""

from __future__ import annotations

from pq_kernel.core.patterns import PCon, PPair, PVar
from pq_kernel.core.terms import Match


def match_form(term: Match) -> str:
    """The name of the papers' rule: "let", "let-pair", "seq", "if" or "case"."""
    patterns = [arm.patterns[0] for arm in term.arms] if len(term.scrutinees) == 1 else []
    names = [pattern.constructor.name if isinstance(pattern, PCon) else "" for pattern in patterns]
    if len(patterns) == 1 and isinstance(patterns[0], PVar | PPair):
        return "let" if isinstance(patterns[0], PVar) else "let-pair"
    return "seq" if names == ["()"] else "if" if sorted(names) == ["False", "True"] else "case"
