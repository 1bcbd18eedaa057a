"""`:assert`: a claim about a value, a type, a distribution or an equivalence."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping
from typing import Any

from pq_kernel.errors import PQError, at
from pq_kernel.session import pictures
from pq_kernel.session.arguments import Option, fraction, skip_blank, split_at
from pq_kernel.session.cell import Cell
from pq_kernel.session.commands.command import Request
from pq_kernel.session.commands.distributions import check_distribution, described, split_claim
from pq_kernel.session.commands.simulating import compare, exact
from pq_kernel.session.queries import Query, Subject
from pq_kernel.session.settings import NOISE
from pq_kernel.session.wording import one_line, shortened
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.fixity import resolve
from pq_kernel.typecheck.cells import has_type

ASSERTING = (Option("within", fraction, "how far a number may be off; 1e-6 unless given"), NOISE)

_NUMBER = re.compile(r"(?<![\w.])-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?")
_LONGEST_SHOWN = 400
_FORMS = "A claim is a Bool, `a == b`, `e : T` or `e ~ {outcome: probability}`. See `:help assert`."
# What people write when they guess at those forms.
_GUESSED = re.compile(r"value|type|prob(s|abilities)|dist(ribution)?|equiv(alent)?|equal|state|is|::|/=")


class _Side:
    """One side of a comparison."""

    def __init__(self, query: Query, expression: surface.Expr) -> None:
        self._query = query
        self._expression = expression
        self.checked = query.check(expression)
        self.preview = query.program.preview(self.checked.term, query.limits)
        self.is_circuit = self.checked.is_circuit or self.checked.is_function
        self.is_quantum = self.is_circuit or self.preview.has_wires
        self.is_plain = not self.is_quantum and self.preview.fixed and not self.preview.added_steps

    def as_gate(self) -> _Side:
        gate = self._query.as_gate(self._expression)
        return self if gate is self._expression else _Side(self._query, gate)

    def value(self) -> object:
        try:
            return self._query.program.value(self.checked.term, self._query.limits)
        except PQError:  # it has been evaluated once already, so the fault is in what it holds
            raise _incomparable(self._expression.span) from None

    def outcomes(self, options: Mapping[str, Any]) -> dict[str, float]:
        if self.is_plain:
            return {str(self.preview.text): 1.0}
        return exact(self._query, Subject(self.preview.tree(), "", ""), options).outcomes


def assert_(cell: Cell, request: Request) -> None:
    span, query = request.required("a claim", ":assert 2 + 2 == 4"), cell.query
    # A claim means the same whatever has been `:set`, so that a student and a grader see one verdict.
    options = {"within": 1e-6, "noise": None, **request.options}
    try:
        if (distribution := split_claim(span)) is not None:
            expression, table = distribution
            found = exact(query, query.outcome_subject(expression), options).outcomes
            check_distribution(query, found, table, options["within"], span)
        else:
            _check_claim(query, _parse_claim(query, span), options)
    except PQError as error:
        if error.kind in ("scope", "type") and any(_GUESSED.fullmatch(label.span.text) for label in error.labels):
            error.hint = _FORMS
        raise
    cell.say(f"✓ {one_line(span.text, 90)}", "success")


def _parse_claim(query: Query, span: Span) -> surface.Expr:
    """`=`, `~` and `≡` stand for `==`, unless the session gives them another meaning."""
    if sides := split_at(span, "[=~≡≈]"):
        sign = skip_blank(Span(span.source, sides[0].end, sides[1].start))
        if sign.text not in query.scope.declarations.names:
            return surface.Binary(span, surface.Name(sign, "=="), query.parse(sides[0]), query.parse(sides[1]))
    return query.parse(span)


def _check_claim(query: Query, claim: surface.Expr, options: Mapping[str, Any]) -> None:
    if isinstance(claim, surface.Chain):
        claim = resolve(claim, query.scope.declarations.fixities, "pq")
    if isinstance(claim, surface.Annotated):
        has_type(claim.term, claim.type, query.scope, query.options)
    elif isinstance(claim, surface.Binary) and claim.operator.text == "==":
        _check_equal(query, claim, options)
    else:
        side = _Side(query, claim)
        if side.checked.type != "Bool":
            raise PQError("type", f"this has type `{side.checked.type}`, so it is not a claim", at(claim.span), _FORMS)
        found = side.outcomes(options)
        if found.get("True", 0) < 1 - options["within"]:
            raise _refuted(claim.span, "True", described(found))


def _check_equal(query: Query, claim: surface.Binary, options: Mapping[str, Any]) -> None:
    left, right = _Side(query, claim.left), _Side(query, claim.right)
    if left.is_circuit or right.is_circuit:
        left, right = (side.as_gate() for side in (left, right))
    if left.is_quantum and right.is_quantum:
        _check_equivalent(query, claim, *query.subject_pair(claim.left, claim.right))
    elif left.is_circuit or right.is_circuit:
        message = f"a value of type `{left.checked.type}` cannot be compared with one of type `{right.checked.type}`"
        raise PQError("type", message, at(claim.span), "Apply the function or circuit, and compare the result.")
    elif left.is_plain and right.is_plain:
        if not _same_value(left.value(), right.value(), options["within"]):
            raise _refuted(claim.span, str(right.preview.text), str(left.preview.text))
    else:
        _check_outcomes(query, claim, left, right, options)


def _check_outcomes(query: Query, claim: surface.Binary, left: _Side, right: _Side, options: Mapping[str, Any]) -> None:
    """Sides that measure, or depend on a lift, must come out equal every time."""
    within = options["within"]
    if left.is_plain or right.is_plain:
        plain, measured = (right, left) if right.is_plain else (left, right)
        expected, found = str(plain.preview.text), measured.outcomes(options)
        pairs = [(outcome, expected, chance) for outcome, chance in found.items()]
    else:
        both = _Side(query, surface.Vector(claim.span, [claim.left, claim.right]))
        expected, found = "two equal values", both.outcomes(options)
        pairs = [(*_halves(outcome), chance) for outcome, chance in found.items()]
    if any("<" in outcome for outcome in found):
        raise _incomparable(claim.span)
    if sum(chance for first, second, chance in pairs if _same_text(first, second, within)) < 1 - within:
        raise _refuted(claim.span, expected, described(found))


def _halves(outcome: str) -> tuple[str, str]:
    """The `a` and `b` of "[a, b]", which is cut at the comma that has as many others on each side of it."""
    pieces = outcome[1:-1].split(", ")
    middle = len(pieces) // 2
    return ", ".join(pieces[:middle]), ", ".join(pieces[middle:])


def _incomparable(span: Span) -> PQError:
    return PQError("type", "values that hold functions or circuits cannot be compared", at(span), "Compare each part.")


def _same_value(first: object, second: object, within: float) -> bool:
    pairs = [(first, second)]
    while pairs:
        first, second = pairs.pop()
        if {type(first), type(second)} in ({float}, {float, int}):
            same = abs(first - second) <= within  # type: ignore[operator]
        elif isinstance(first, tuple | list) and isinstance(second, tuple | list):
            same = type(first) is type(second) and len(first) == len(second)
            pairs += zip(first, second, strict=False)
        else:
            same = type(first) is type(second) and first == second
        if not same:
            return False
    return True


def _same_text(first: str, second: str, within: float) -> bool:
    if _NUMBER.sub("#", first) != _NUMBER.sub("#", second):
        return False
    pairs = zip(_NUMBER.findall(first), _NUMBER.findall(second), strict=True)
    return all(a == b or (not (a + b).isdigit() and abs(float(a) - float(b)) <= within) for a, b in pairs)


def _check_equivalent(query: Query, claim: surface.Binary, found: Subject, expected: Subject) -> None:
    verdict = compare(query, found, expected)
    if not verdict.equal:
        hint = verdict.reason
        if verdict.witness is not None:
            hint += "\n" + textwrap.indent(pictures.witness_output(verdict.witness, ("found", "expected")).text, "  ")
        raise PQError("runtime", "assertion failed: the two sides are not equivalent", at(claim.span), hint)


def _refuted(span: Span, expected: str, found: str) -> PQError:
    hint = f"  expected: {shortened(expected, _LONGEST_SHOWN)}\n  found:    {shortened(found, _LONGEST_SHOWN)}"
    return PQError("runtime", "assertion failed", at(span), hint)
