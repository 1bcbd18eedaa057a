"""The names that surface syntax mentions and binds, found before anything is looked up."""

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
