"""The names that surface syntax mentions and binds, found before anything is looked up."""

from __future__ import annotations

from dataclasses import fields

from pq_kernel.syntax import surface

LocalBinding = surface.Binding | surface.Definition


def nodes(root: surface.Node) -> list[surface.Node]:
    """A node and all those inside it, each before its own parts."""
    found, stack = [], [root]
    while stack:
        node = stack.pop()
        found.append(node)
        for field in fields(node):
            child = getattr(node, field.name)
            stack += [c for c in (child if isinstance(child, list) else [child]) if isinstance(c, surface.Node)]
    return found


def pattern_names(pattern: surface.Node) -> set[str]:
    return {node.name for node in nodes(pattern) if isinstance(node, surface.VariablePattern)}


def declared_names(item: surface.Item) -> set[str]:
    match item:
        case surface.Binding():
            return pattern_names(item.pattern)
        case surface.Data():
            return {item.name.text, *[constructor.name.text for constructor in item.constructors]}
        case surface.Class():
            return {item.name.text, *[method.name.text for method in item.methods]}
        case surface.Definition() | surface.Object() | surface.Gate() | surface.Signature():
            return {item.name.text}
    return set()


def mentioned(node: surface.Node) -> set[str]:
    """The names that appear in a node, whether or not something inside it binds them."""
    return {part.text for part in nodes(node) if isinstance(part, surface.Name | surface.Operator)}


def binds(type: surface.Expr, name: str) -> bool:
    return any(isinstance(node, surface.Binder) and node.name == name for node in nodes(type))


def uses(binding: LocalBinding) -> set[str]:
    if isinstance(binding, surface.Binding):
        return mentioned(binding.value)
    each = [mentioned(c.body).difference(*map(pattern_names, c.patterns)) for c in binding.clauses]
    return set().union(*each)
