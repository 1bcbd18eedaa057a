"""Nests a chain of operators by their fixities.

How `a + b * c` nests depends on `infixl` declarations, which may be in an earlier cell or an imported file. So the
parser leaves the chain flat, and the type checker calls `resolve` when it knows them. This is the shunting-yard
algorithm.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors.foreign_syntax_errors import FOREIGN_OPERATORS, ForeignOperator
from pq_kernel.syntax.errors.grammar_errors import AmbiguousChain

_BUILT_IN: dict[s.Dialect, dict[str, s.Fixity]] = {
    "pq": {
        "!": s.Fixity("left", 10, "pq"),
        "*": s.Fixity("left", 7, "pq"),
        "::": s.Fixity("right", 5, "pq"),
        "->": s.Fixity("right", -1, "pq"),
        ":": s.Fixity("left", -2, "pq"),
    },
    "dpq": {
        "!": s.Fixity("left", 5, "dpq"),
        "*": s.Fixity("left", 7, "dpq"),
        "->": s.Fixity("right", 10, "dpq"),
        ":": s.Fixity("left", 16, "dpq"),
    },
}
_NEGATION = s.Fixity("left", 6, "pq")
_UNDECLARED = s.Fixity("left", 9, "pq")
# Levels of .dpq beside the pq levels of like operators: `*`, `+`, `&&`, `>>=` and `$`. Others lie in between.
_LANDMARKS = ((0, 9.0), (7, 7.0), (10, 6.0), (13, 3.0), (20, 1.0), (30, 0.0), (1_000, -0.5))


class _Waiting(NamedTuple):
    operator: s.Operator
    strength: float
    associativity: str


def resolve(chain: s.Chain, fixities: Mapping[str, s.Fixity], dialect: s.Dialect) -> s.Expr:
    """Nest one chain, leaving its operands as they are."""
    operands: list[s.Expr] = []
    waiting: list[_Waiting] = []
    for part in chain.parts:
        if not isinstance(part, s.Operator):
            operands.append(part)
            continue
        fixity = _fixity_of(part, fixities, dialect)
        strength = _strength(fixity)
        if part.prefix and waiting:
            # In `a / -b / c` the minus takes no more than the `/` before it would.
            strength = max(strength, waiting[-1].strength)
        arriving = _Waiting(part, strength, fixity.associativity)
        while waiting and not part.prefix and _binds_first(waiting[-1], arriving):
            _reduce(waiting.pop().operator, operands)
        waiting.append(arriving)
    while waiting:
        _reduce(waiting.pop().operator, operands)
    operands[0].span = chain.span
    return operands[0]


def _fixity_of(operator: s.Operator, fixities: Mapping[str, s.Fixity], dialect: s.Dialect) -> s.Fixity:
    if operator.prefix and operator.text == "-":
        return _NEGATION
    fixity = _BUILT_IN[dialect].get(operator.text) or fixities.get(operator.text)
    if fixity is None and dialect == "pq" and operator.text in FOREIGN_OPERATORS:
        raise ForeignOperator(operator.span, operator.text).error()  # a program that declares its fixity may use it
    return fixity or _UNDECLARED


def _strength(fixity: s.Fixity) -> float:
    """The level on the pq scale, where higher binds tighter."""
    if fixity.dialect == "pq":
        return fixity.level
    for (low, tight), (high, loose) in pairwise(_LANDMARKS):
        if fixity.level <= high:
            return tight + (loose - tight) * (fixity.level - low) / (high - low)
    return _LANDMARKS[-1][1]


def _binds_first(left: _Waiting, right: _Waiting) -> bool:
    if left.strength != right.strength:
        return left.strength > right.strength
    if left.operator.prefix or left.associativity == right.associativity == "left":
        return True
    if left.associativity == right.associativity == "right":
        return False
    first, second, alike = left.operator, right.operator, left.associativity == right.associativity
    raise AmbiguousChain(second.span, second.text, first.span, first.text, neither_associates=alike).error()


def _reduce(operator: s.Operator, operands: list[s.Expr]) -> None:
    right = operands.pop()
    if operator.prefix:
        span = operator.span.to(right.span)
        operands.append(s.Bang(span, right) if operator.text == "!" else s.Negate(span, right))
        return
    left = operands.pop()
    span = left.span.to(right.span)
    if operator.text == "->":
        operands.append(s.Arrow(span, left, right))
    elif operator.text == ":":
        operands.append(s.Annotated(span, left, right))
    else:
        operands.append(s.Binary(span, s.Name(operator.span, operator.text), left, right))
