"""Which outcomes an entry of a claim stands for. The entry is read as a value, and compared by structure."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping, Sequence

from pq_kernel.circuit.outcomes.outcome_keys import Outcome
from pq_kernel.circuit.outcomes.templates import Tag, TemplateNode
from pq_kernel.core import Constructor
from pq_kernel.errors import PQError
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.session.errors.assert_errors import (
    AmbiguousOutcome,
    ConstructorNeverPrinted,
    DistributionDiffers,
    OutcomeNearMiss,
    UnreadableOutcome,
)
from pq_kernel.session.queries.query import Query
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.fixity import resolve
from pq_kernel.syntax.lookalikes import plain

# A value as far as writing shows it: a wire is a number, a Bool a constructor, and a constructor just its name.
Written = tuple[TemplateNode, ...]
_BOOLS = {"False": 0, "True": 1}


class OutcomeFinder:
    def __init__(self, query: Query, found: Mapping[str, float]) -> None:
        self._found = found
        self._query = query
        self._outcomes = [key for key in found if isinstance(key, Outcome)]
        self._by_value: dict[Written, list[Outcome]] = {}
        for key in self._outcomes:
            self._by_value.setdefault(tuple(map(_as_written, key.nodes)), []).append(key)

    def find(self, text: str, span: Span) -> tuple[Sequence[Outcome], Hashable]:
        """The outcomes, and what two spellings of one entry have in common."""
        written, bits = self._read(text), _bare_bits(text)
        outcomes = self._by_value.get(written, []) or (self._by_bits.get(bits, []) if bits else [])
        if len({key.template.outline for key in outcomes}) > 1:
            raise AmbiguousOutcome(span, text, outcomes[0]).error()
        if not outcomes and _squeezed(text) in self._by_label:  # such as `<function>`, which cannot be read
            outcomes = [self._by_label[_squeezed(text)]]
        return outcomes, written or (_squeezed(text),)

    def doubt(self, text: str, claim: Span, table: Span) -> DistributionDiffers | None:
        """Why an entry that stands for no outcome may be a slip, which would make any upper bound on it hold."""
        written, bits = self._read(text), _bare_bits(text)
        if not written and not bits:
            return UnreadableOutcome(claim, table, self._found, text)
        for value, outcomes in self._by_value.items():
            if _nearly(bits or _atoms(written), _atoms(value)):
                return OutcomeNearMiss(claim, table, self._found, text, outcomes[0])
        for node in written:
            if node.kind == "data" and node not in self._met and not self._is_printed(node):
                return ConstructorNeverPrinted(claim, table, self._found, node.label, node.children)
        return None

    def _is_printed(self, node: TemplateNode) -> bool:
        """Whether it is a constructor with all its fields, and not one of those that print as numbers or lists."""
        target = self._query.scope.declarations.names.get(node.label)
        is_hidden = node.label in ("Z", "S", "Nil", "Cons", "VNil", "VCons")
        return isinstance(target, Constructor) and target.arity == node.children and not (is_hidden and target.library)

    @cached_property
    def _met(self) -> set[TemplateNode]:
        return {node for value in self._by_value for node in value}

    @cached_property
    def _by_label(self) -> dict[str, Outcome]:
        return {_squeezed(key): key for key in self._outcomes}

    @cached_property
    def _by_bits(self) -> dict[tuple[object, ...], list[Outcome]]:
        """`01` stands for `(0, 1)` and for `[False, True]`."""
        rows: dict[tuple[object, ...], list[Outcome]] = {}
        for value, outcomes in self._by_value.items():
            for key in outcomes:
                if all(node.kind in ("tuple", "list", "wire", "bool", "nat") for node in key.template.nodes):
                    rows.setdefault(tuple(_atoms(value)), []).append(key)
        return rows

    def _read(self, text: str) -> Written:
        """No nodes if it is not a literal value."""
        if re.fullmatch("0[01]+", text):  # `01` is not the number 1
            return ()
        try:
            return _literal(self._query, self._query.parse(Source(text, "the outcome").whole))
        except PQError:
            return ()


def _bare_bits(text: str) -> tuple[int, ...]:
    return tuple(map(int, text)) if set(text) <= {"0", "1"} else ()


def _squeezed(label: str) -> str:
    return re.sub(r"\s*([][(),])\s*", r"\1", " ".join(plain(label).split()))


def _as_written(node: TemplateNode) -> TemplateNode:
    if node.kind in ("wire", "nat", "real"):
        return TemplateNode("real", 0, node.label)
    if node.kind == "bool":
        return TemplateNode("data", 0, str(node.label))
    if isinstance(node.label, Tag):
        return node._replace(label=node.label.name if node.kind == "data" else None)
    return node


def _literal(query: Query, expression: surface.Expr) -> Written:
    nodes = []
    pending = [expression]
    while pending:
        match pending.pop():
            case surface.Chain() as chain:
                pending.append(resolve(chain, query.scope.declarations.fixities, "pq"))
            case surface.Number(value=number):
                nodes.append(TemplateNode("real", 0, number))
            case surface.Negate(operand=surface.Number(value=number)):
                nodes.append(TemplateNode("real", 0, -number))
            case surface.Tuple(items=[surface.Tuple(items=[_, *_] as first), *rest]) as whole:
                pending.append(surface.Tuple(whole.span, first + rest))  # `((a, b), c)` is `(a, b, c)`
            case (surface.Tuple(items=items) | surface.Vector(items=items)) as whole:
                nodes.append(TemplateNode("tuple" if isinstance(whole, surface.Tuple) else "list", len(items)))
                pending += reversed(items)
            case surface.Name(text=name):
                nodes.append(TemplateNode("data", 0, name))
            case surface.Apply(function=surface.Name(text=name), arguments=fields):
                nodes.append(TemplateNode("data", len(fields), name))
                pending += reversed(fields)
            case _:
                return ()
    return tuple(nodes)


def _atoms(value: Written) -> list[object]:
    """Its numbers and constructors without its brackets, and with each Bool as a number."""
    return [_BOOLS.get(node.label, node.label) for node in value if node.kind not in ("tuple", "list")]


def _nearly(first: Sequence[object], second: Sequence[object]) -> bool:
    return len(first) == len(second) and all(
        a == b or (isinstance(a, int | float) and isinstance(b, float) and abs(a) < 2**1023 and math.isclose(a, b))
        for a, b in zip(first, second, strict=True)
    )
