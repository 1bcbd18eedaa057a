"""The order of `where` bindings: each after those that it uses, with mutually recursive functions together."""

from __future__ import annotations

from pq_kernel.syntax import surface
from pq_kernel.typecheck.rules.occurrences import LocalBinding, pattern_names, uses


def by_dependency(bindings: list[LocalBinding]) -> list[tuple[list[LocalBinding], bool]]:
    """Groups in the order to bind them, each with whether it is recursive.

    Only functions are recursive. A value that uses its own name, as in `q = H q`, means the one before it.
    """
    bound_names = [{b.name.text} if isinstance(b, surface.Definition) else pattern_names(b.pattern) for b in bindings]
    is_function = [isinstance(b, surface.Definition) and bool(b.clauses[0].patterns) for b in bindings]
    needs: list[set[int]] = []
    for position, binding in enumerate(bindings):
        needs.append(set())
        for name in uses(binding):
            binders = [other for other, bound in enumerate(bound_names) if name in bound]
            earlier = [other for other in binders if other < position]
            if is_function[position] and position in binders:
                needs[position].add(position)
            elif earlier or (binders and position not in binders):
                needs[position].add(earlier[-1] if earlier else binders[0])

    def reachable(start: int) -> set[int]:
        seen, stack = set(), list(needs[start])
        while stack:
            if (other := stack.pop()) not in seen:
                seen.add(other)
                stack += needs[other]
        return seen

    reaches = [reachable(position) for position in range(len(bindings))]
    groups: list[tuple[list[LocalBinding], bool]] = []
    placed: set[int] = set()

    def place(position: int) -> None:
        if position in placed:
            return
        cycle = [other for other in sorted(reaches[position]) if position in reaches[other]]
        recursive = bool(cycle) and all(is_function[other] for other in cycle)
        group = cycle if recursive else [position]
        placed.update(group)
        for other in sorted(reaches[position]):
            if other not in cycle:
                place(other)
        groups.append(([bindings[member] for member in group], recursive))

    for position in range(len(bindings)):
        place(position)
    return groups
