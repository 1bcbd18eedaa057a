"""Keeping what it takes to infer a definition again, for a caller that cannot give it reusable arguments."""

from __future__ import annotations

from collections.abc import Callable

from pq_kernel.core import Bang, Definition, Ref, Term
from pq_kernel.core.builtins import PARAMETER
from pq_kernel.errors import PQError
from pq_kernel.typecheck.normalise.term_traversal import head_global, subterms
from pq_kernel.typecheck.rules.reuses import Reuse, Variants
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.verification import Verification


def may_ask_for_reuse(type: Term) -> bool:
    return any([isinstance(part, Bang) or head_global(part) is PARAMETER for part in subterms(type)])


def offer_variants(
    definition: Definition,
    term: Term,
    reuses: list[Reuse],
    surroundings: Surroundings,
    infer: Callable[[Surroundings, frozenset[Reuse]], Definition | None],
) -> None:
    """The names in its `term` and the settings stay as they were where it was written."""
    if not (reuses and may_ask_for_reuse(definition.type)):
        return
    named = [part.target for part in subterms(term) if isinstance(part, Ref) and part.target is not definition]
    ahead = {target.name: surroundings.ahead(target.name) for target in named if not target.library}
    options = surroundings.options._replace(on_note=None, watcher=None)
    kept, span = surroundings._replace(ahead=ahead.get, options=options), definition.span

    def verified(given_up: frozenset[Reuse]) -> Definition | None:
        try:
            variant = infer(kept, given_up)
        except PQError as error:
            if error.kind not in ("type", "linearity"):
                raise
            return None
        Verification(kept.scope, options, span).globals([variant] if variant else [])
        return variant

    definition.variants = Variants(reuses, verified)
