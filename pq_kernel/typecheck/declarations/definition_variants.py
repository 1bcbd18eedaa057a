"""Keeping what it takes to infer a definition again, for a caller that cannot give it reusable arguments."""

from __future__ import annotations

from collections.abc import Callable

from pq_kernel.core import Definition
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.rules.reuses import Reuse, Variants
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.verification import Verification


def offer_variants(
    definition: Definition,
    reuses: list[Reuse],
    surroundings: Surroundings,
    infer: Callable[[Surroundings, frozenset[Reuse]], Definition],
) -> None:
    """Its names and the settings stay as they were where it was written."""
    named = [target for target in call_graph.mentions(definition) if not target.library and target is not definition]
    ahead = {target.name: surroundings.ahead(target.name) for target in named}
    options = surroundings.options._replace(on_note=None, watcher=None)
    kept, span = surroundings._replace(ahead=ahead.get, options=options), definition.span

    def verified(given_up: frozenset[Reuse]) -> Definition:
        variant = infer(kept, given_up)
        Verification(kept.scope, options, span).globals([variant])
        return variant

    definition.variants = Variants(reuses, verified)
