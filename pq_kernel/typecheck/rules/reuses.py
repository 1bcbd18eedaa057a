"""The places whose meaning relies on a function getting a `!` that nobody wrote.

`f m q = replicate 2 (if m q then 1 else 0)` calls `m` for each element, so it asks that `m` and `q` be reusable. Where
they turn out not to be, as in `f measure qubit`, that one place is given up: its call stays in front of the `lift`,
just as if the types had been written. `strategies.check` finds the fewest places to give up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.core import Definition, Global, Var
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

_MAX_PLACES = 64  # of one definition; there is one for each path of calls, and those can double at every level


class Reuse(NamedTuple):
    """A binding or a match at the front of a suspended term."""

    place: Span
    suspended: Span | None = None  # None if it binds a function that the suspension is to share
    mentions: tuple[Span, ...] = ()  # of the definitions that lead to it, outermost first


class ReusePolicy:
    """Which places are given up, where None is all. `met` outlasts a refusal, to tell whether there was a choice."""

    def __init__(self, given_up: Iterable[Reuse] | None = ()) -> None:
        self.given_up = None if given_up is None else frozenset(given_up)
        self.met: dict[Reuse, None] = {}
        # The statement variables met, which rely on a `!` and cannot be inferred again.
        self.fixed: dict[str, None] = {}

    def allows(self, reuse: Reuse) -> bool:
        self.met[reuse] = None
        return self.given_up is not None and reuse not in self.given_up

    def without(self, more: Iterable[Reuse]) -> ReusePolicy:
        policy = ReusePolicy(None if self.given_up is None else self.given_up.union(more))
        policy.met = self.met
        return policy


class Variants:
    """A definition with no signature, as it is inferred when some of its places are given up."""

    def __init__(self, reuses: Iterable[Reuse], infer: Callable[[frozenset[Reuse]], Definition | None]) -> None:
        self._all = tuple(reuses)
        self.reuses = self._all[:_MAX_PLACES]  # the last of these stands for any beyond it too
        self._infer = infer
        self._inferred: dict[frozenset[Reuse], Definition | None] = {}

    def without(self, given_up: frozenset[Reuse]) -> Definition | None:
        """None if it is then refused, or is no definition."""
        if given_up not in self._inferred:
            beyond = self._all[_MAX_PLACES:] if self.reuses[-1] in given_up else ()
            self._inferred[given_up] = self._infer(given_up.union(beyond))
        return self._inferred[given_up]


def allows(el: Elaborator, reuse: Reuse) -> bool:
    if el.strategy.reuses is None or el.strategy.reuses.allows(reuse):
        return True
    el.record(el.given_up, reuse)
    return False


def relied_on(el: Elaborator) -> list[Reuse]:
    """Those of earlier attempts count, since a function that has been given its `!` no longer asks for it."""
    policy = el.strategy.reuses
    return [reuse for reuse in [*policy.met] if policy.allows(reuse)] if policy else []


def note_variable(el: Elaborator, var: Var) -> None:
    variable = el.surroundings.scope.variables.get(var.name)
    if variable and variable.relies_on_reuse and variable.var is var and el.strategy.reuses:
        el.strategy.reuses.fixed[var.name] = None


def variant_at(el: Elaborator, target: Global, mention: Span) -> Global:
    """What one mention of a global stands for. Giving up a place may bring the next one to the front."""
    variants = target.variants if isinstance(target, Definition) else None
    if not isinstance(variants, Variants) or el.solver.in_type:
        return target
    given_up = [own for own in variants.reuses if not allows(el, own._replace(mentions=(mention, *own.mentions)))]
    variant = variants.without(frozenset(given_up)) if given_up else None
    return target if variant is None else variant_at(el, variant, mention)
