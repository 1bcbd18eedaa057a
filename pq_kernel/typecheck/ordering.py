"""The order of `where` bindings: each after those that it uses, with mutually recursive functions together."""

from __future__ import annotations

from dataclasses import fields

from pq_kernel.syntax import surface

LocalBinding = surface.Binding | surface.Definition


def _nodes(root: surface.Node) -> list[surface.Node]:
    found, stack = [], [root]
    while stack:
        node = stack.pop()
        found.append(node)
        for field in fields(node):
            child = getattr(node, field.name)
            stack += [c for c in (child if isinstance(child, list) else [child]) if isinstance(c, surface.Node)]
    return found


def pattern_names(pattern: surface.Node) -> set[str]:
    return {node.name for node in _nodes(pattern) if isinstance(node, surface.VariablePattern)}


def mentioned(node: surface.Node) -> set[str]:
    """The names that appear in a node, whether or not something inside it binds them."""
    return {part.text for part in _nodes(node) if isinstance(part, surface.Name | surface.Operator)}


def binds(type: surface.Expr, name: str) -> bool:
    return any(isinstance(node, surface.Binder) and node.name == name for node in _nodes(type))


def uses(binding: LocalBinding) -> set[str]:
    if isinstance(binding, surface.Binding):
        return mentioned(binding.value)
    each = [mentioned(c.body).difference(*map(pattern_names, c.patterns)) for c in binding.clauses]
    return set().union(*each)


def by_dependency(bindings: list[LocalBinding]) -> list[tuple[list[LocalBinding], bool]]:
    """Groups in the order to bind them, each with whether it is recursive.

    Only functions are recursive. A value that uses its own name, as in `q = H q`, means the one before it.
    """
    binds = [{b.name.text} if isinstance(b, surface.Definition) else pattern_names(b.pattern) for b in bindings]
    is_function = [isinstance(b, surface.Definition) and bool(b.clauses[0].patterns) for b in bindings]
    needs: list[set[int]] = []
    for position, binding in enumerate(bindings):
        needs.append(set())
        for name in uses(binding):
            binders = [other for other, bound in enumerate(binds) if name in bound]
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
