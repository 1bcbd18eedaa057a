"""Smaller units for a text that is written from the top down.

An item that mentions a definition at the foot of a file makes one unit of all that lies between, and an edit would
check it all again. Checking each definition after those that it uses comes to the same, where no name is declared twice
and only those with signatures are mentioned early.
"""

from __future__ import annotations

from pq_kernel.session.execute.units import ItemGroup, units_of
from pq_kernel.syntax import surface
from pq_kernel.typecheck.rules.occurrences import declared_names, mentioned

_FEW = 8  # items, which are not worth it


def regrouped(unit: ItemGroup) -> list[ItemGroup]:
    items = unit.items
    if len(items) <= _FEW or not all([isinstance(item, surface.Definition | surface.Data) for item in items]):
        return [unit]
    declared = [declared_names(item) for item in items]
    places = {name: place for place, names in enumerate(declared) for name in names}
    alone = [each for item in items for each in units_of([item]) if isinstance(each, ItemGroup)]
    needs = [sorted({places[name] for name in each.mentions if name in places}) for each in alone]
    if len(places) < sum(map(len, declared)):
        return [unit]
    for place, item in enumerate(items):
        early = [name for name in alone[place].mentions if places.get(name, -1) > place]
        if not all([_may_be_mentioned_early(name, items[places[name]]) for name in early]):
            return [unit]
        types = item.signature if isinstance(item, surface.Definition) else item
        if types and any(
            [isinstance(items[places[name]], surface.Definition) for name in mentioned(types) & {*places}]
        ):
            return [unit]  # a type that unfolds a definition does so only below it
    groups = [sorted(group) for group in _components(needs)]
    parts = [[alone[group[0]]] if len(group) == 1 else units_of([items[place] for place in group]) for group in groups]
    return [each for part in parts for each in part if isinstance(each, ItemGroup)]


def _may_be_mentioned_early(name: str, item: surface.Item) -> bool:
    return item.name.text == name if isinstance(item, surface.Data) else getattr(item, "signature", None) is not None


def _components(needs: list[list[int]]) -> list[list[int]]:
    """The strongly connected components, each after those that it needs, by Tarjan's algorithm."""
    found: list[list[int]] = []
    stack: list[int] = []
    lowest: dict[int, int] = {}

    def visit(node: int) -> None:
        lowest[node] = own = len(lowest)
        height = len(stack)
        stack.append(node)
        for other in needs[node]:
            if other not in lowest:
                visit(other)
            lowest[node] = min(lowest[node], lowest[other])
        if lowest[node] == own:
            found.append(stack[height:])
            lowest.update(dict.fromkeys(stack[height:], len(needs)))
            del stack[height:]

    for node in range(len(needs)):
        if node not in lowest:
            visit(node)
    return found
