"""Masking the place of a mistake, so that the next attempt at its item gets further."""

from __future__ import annotations

from dataclasses import fields

from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.recovery.follow_ons import FollowOns
from pq_kernel.typecheck.recovery.watching import Mask, Watcher, is_within
from pq_kernel.typecheck.rules.occurrences import nodes, pattern_names


def mask(error: PQError, item: surface.Item, watcher: Watcher, follow_ons: FollowOns) -> bool:
    """False if there is nothing more that masking could do. A pattern is masked in the tree itself."""
    if (variable := watcher.blamed.get(error)) is not None:
        watcher.forgiven.add(variable.span)
        return True
    if not error.labels or not is_within(place := error.labels[0].span, item.span):
        return False
    mistake = error.diagnostic
    if isinstance(mistake, type_errors.MissingCase | type_errors.RefutableBinding) and place not in watcher.uncovered:
        watcher.uncovered.add(place)
        return True
    if isinstance(mistake, type_errors.TooManyArguments) and watcher.masks.get(mistake.function) in (None, "parts"):
        watcher.masks[mistake.function] = "mentions" if mistake.function in watcher.masks else "parts"
        return True
    around = [span for span in watcher.met if is_within(place, span) and watcher.masks.get(span) in (None, "parts")]
    smallest = min(around, key=lambda span: span.end - span.start, default=None)
    if _mask_pattern(place, smallest, item, watcher, follow_ons):
        return True
    if smallest is None:
        return False
    kind: Mask = "mentions" if smallest in watcher.masks else "parts"
    if smallest == place and isinstance(mistake, type_errors.UnfilledHole):
        kind = "anything"
    elif smallest == place and error.code in ("scope.undefined", "scope.defined-too-late"):
        kind = "misspelling"
    watcher.masks[smallest] = kind
    return True


def _mask_pattern(
    place: Span, expression: Span | None, item: surface.Item, watcher: Watcher, follow_ons: FollowOns
) -> bool:
    """Puts `_` for the innermost pattern round a place. The names that it bound are then of unknown type."""
    around = [node for node in nodes(item) if is_within(place, node.span)]
    patterns = [node for node in around if isinstance(node, surface.Pattern) and not _is_wildcard(node)]
    if not patterns or is_within(expression, patterns[-1].span):
        return False
    pattern = patterns[-1]
    scopes = [node for node in around if isinstance(node, surface.Clause | surface.Lambda | surface.Let | surface.Bind)]
    if scopes:
        extent = scopes[-1].span
        if isinstance(block := scopes[-1], surface.Let):
            own = [binding.span.end for binding in block.bindings if is_within(place, binding.span)]
            extent = extent._replace(start=own[0]) if own and block.style == "let" else extent
        else:
            extent = extent._replace(start=pattern.span.end)
        watcher.unknown_names.append((pattern_names(pattern), extent))
        if not isinstance(pattern, surface.TuplePattern | surface.VariablePattern | surface.TypedPattern):
            follow_ons.unrefined.append(extent)
    for case in [node for node in around if isinstance(node, surface.Case)][-1:]:
        if any([arm.patterns[0] is pattern for arm in case.arms]):  # it may be the scrutinee that is wrong
            watcher.forgiven.update([arm.patterns[0].span for arm in case.arms])
    wildcard = surface.VariablePattern(pattern.span, "_")
    watcher.forgiven.add(pattern.span)
    for parent in nodes(item):
        for field in fields(parent):
            child = getattr(parent, field.name)
            if child is pattern:
                setattr(parent, field.name, wildcard)
            elif isinstance(child, list):
                child[:] = [wildcard if each is pattern else each for each in child]
    return True


def _is_wildcard(pattern: surface.Pattern) -> bool:
    return isinstance(pattern, surface.VariablePattern) and pattern.name == "_"
