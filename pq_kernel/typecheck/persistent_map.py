"""An immutable mapping that shares its entries with the one it was made from. A session keeps one for every cell."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from typing import Any, TypeVar

V = TypeVar("V")

_FANOUT = 8  # each layer is at least this many times the size of the next newer one


class PersistentMap(Mapping[str, V]):
    """Layers of dicts, newest first. Names are listed in the order in which they were last given a value."""

    __slots__ = ("_layers",)

    def __init__(self, layers: tuple[Mapping[str, V], ...]) -> None:
        self._layers = layers

    def get(self, name: str, default: Any = None) -> Any:
        for layer in self._layers:
            if name in layer:
                return layer[name]
        return default

    def __getitem__(self, name: str) -> V:
        for layer in self._layers:
            if name in layer:
                return layer[name]
        raise KeyError(name)

    def __contains__(self, name: Any) -> bool:
        return any(name in layer for layer in self._layers)

    def _whole(self) -> Mapping[str, V]:
        whole: Mapping[str, V] = {}
        for layer in self._layers:
            whole = _merged(layer, whole)
        return whole

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole())

    def __len__(self) -> int:
        return len(self._whole())

    def items(self) -> ItemsView[str, V]:
        return self._whole().items()

    def values(self) -> ValuesView[V]:
        return self._whole().values()


def extended(table: Mapping[str, V], entries: Mapping[str, V]) -> PersistentMap[V]:
    older = table._layers if isinstance(table, PersistentMap) else (table,)
    while older and len(older[0]) < _FANOUT * len(entries):
        entries, older = _merged(older[0], entries), older[1:]
    return PersistentMap((entries, *older) if entries else older)


def _merged(older: Mapping[str, V], newer: Mapping[str, V]) -> dict[str, V]:
    merged = dict(older)
    for name in newer:
        merged.pop(name, None)
    merged.update(newer)
    return merged
