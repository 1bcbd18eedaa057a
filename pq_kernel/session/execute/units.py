"""The smallest parts of a cell that can be checked alone, and the names that each takes from outside.

Most items are a unit by themselves. One that mentions a definition further down its cell makes a unit with everything
up to that definition, since the checker ties them together.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.typecheck.rules.occurrences import declared_names, pattern_names

# The names that sugar looks up without their being written.
_SUGAR: dict[type, tuple[str, ...]] = {
    surface.Bind: ("bind", ">>=", "seq"),
    surface.Idiom: ("pure", "ap", "join"),
    surface.Number: ("S",),
}
_WORD = re.compile(r"[^\W\d][\w']*|[⊤𝟙]|[^\w\s()\[\]{}⟨⟩⊤,;`\"]+")

UnitText = tuple[tuple[str, int, str], ...]  # of each item: its text, its column and its doc comment


class ItemGroup(NamedTuple):
    items: Sequence[surface.Item]
    text: UnitText
    mentions: frozenset[str]
    # Names that it declares, where an earlier meaning matters only if another unit gave it.
    redeclares: frozenset[str]


def units_of(items: Sequence[surface.Item]) -> list[ItemGroup | surface.Command]:
    found: list[ItemGroup | surface.Command] = []
    group: list[surface.Item] = []
    for item in items:
        if isinstance(item, surface.Command):
            found += [*_units_between_commands(group), item]
            group = []
        else:
            group.append(item)
    return [*found, *_units_between_commands(group)]


def _units_between_commands(items: list[surface.Item]) -> list[ItemGroup]:
    first: dict[str, int] = {}
    ahead: dict[str, int] = {}  # the names that may be mentioned before their turn
    for position, item in enumerate(items):
        signed = not isinstance(item, surface.Definition) or item.signature is not None
        if isinstance(item, surface.Data | surface.Definition) and signed and item.name.text not in first:
            ahead[item.name.text] = position
        for name in declared_names(item):
            first.setdefault(name, position)
    units, start, end = [], 0, 0
    mentions: set[str] = set()
    inside: set[str] = set()
    for position, item in enumerate(items):
        for name in _mentioned_by(item):
            if ahead.get(name, -1) > position:
                end = max(end, ahead[name])
            elif name not in inside:
                mentions.add(name)
        if not isinstance(item, surface.Binding):  # whose variables are not seen by the definitions after it
            inside |= declared_names(item)
        if position >= end:
            units.append(_unit(items[start : position + 1], mentions))
            start, mentions, inside = position + 1, set(), set()
    return units


def _unit(items: list[surface.Item], mentions: set[str]) -> ItemGroup:
    redeclares = set()
    for item in items:
        if isinstance(item, surface.Data):  # an earlier type that was declared in the same way is used again
            redeclares.add(item.name.text)
        elif isinstance(item, surface.Gate) and item.inverse is not None:
            redeclares.add(item.inverse.text)
        elif isinstance(item, surface.Binding) and isinstance(item.pattern, surface.ConstructorPattern):
            redeclares |= {item.pattern.name.text} - _free(item.value)  # `N = 15` is a match if `N` is a constructor
    text = tuple([(item.span.text, item.span.column, _shared_doc(item)) for item in items])
    return ItemGroup(items, text, frozenset(mentions | redeclares), frozenset(redeclares))


def _shared_doc(item: surface.Item) -> str:
    """The comment above a type or a class goes into all that it declares. That of a definition is just replaced."""
    return "" if isinstance(item, surface.Definition | surface.Binding) else getattr(item, "doc", "")


def _mentioned_by(item: surface.Item) -> set[str]:
    if isinstance(item, surface.Definition):  # in its clauses, its name means itself
        return _free_in_all(item.clauses) - {item.name.text} | _free_in_all([item.signature]) | _own_operator(item)
    if isinstance(item, surface.Class):
        return _free_in_all(item.defaults) - declared_names(item) | (
            _free_in_all([*item.superclasses, *item.parameters, *item.methods]) - {item.name.text}
        )
    return _free(item)


def _own_operator(item: surface.Definition) -> set[str]:
    """A recursive operator is nested by its own fixity."""
    is_operator = not re.match(r"\w", item.name.text) or f"`{item.name.text}`" in item.span.text
    return {fixity_of(item.name.text)} if is_operator and item.name.text in _free_in_all(item.clauses) else set()


def fixity_of(name: str) -> str:
    """Stands among a unit's mentions for a name's fixity alone."""
    return f"{name} fixity"


def _free_in_all(nodes: Sequence[object]) -> set[str]:
    found: set[str] = set()
    for node in nodes:
        if isinstance(node, surface.Node):
            found |= _free(node)
        elif isinstance(node, list):
            found |= _free_in_all(node)
    return found


def _free(node: surface.Node) -> set[str]:
    """Every name that checking a node may look up outside it. One too many costs only time, so doubt includes it."""
    if isinstance(node, surface.Name):
        return {node.text}
    if isinstance(node, surface.Operator):
        return {node.text, fixity_of(node.text)}
    if isinstance(node, surface.Clause | surface.Lambda):
        bound = [name for pattern in node.patterns for name in pattern_names(pattern)]
        return _free(node.body).difference(bound) | _free_in_all(node.patterns)
    if isinstance(node, surface.Let):
        found: set[str] = set()
        hidden: set[str] = set()
        for binding in node.bindings:
            found |= _free(binding) - hidden if node.style == "let" else _free(binding)
            if not (isinstance(binding, surface.Binding) and isinstance(binding.pattern, surface.ConstructorPattern)):
                hidden |= declared_names(binding)
        return found | (_free(node.body) - hidden)
    declares = not isinstance(node, surface.Pattern | surface.Expr)
    parts = [getattr(node, field) for field in node.__dataclass_fields__ if not (declares and field == "name")]
    return _free_in_all(parts).union(_SUGAR.get(type(node), ()))


def words_in(span: Span) -> frozenset[str]:
    """The names that text may mention, where there is no tree for it: a command's argument, or a failed cell."""
    words = {word.lstrip("\\") or word for word in _WORD.findall(plain(span.text))}
    words.update(_SUGAR[surface.Bind] if "do" in words else (), _SUGAR[surface.Idiom] if "|" in words else ())
    return frozenset(words | {fixity_of(word) for word in words})
