"""`:assert`: a claim about a value, a type, a distribution or an equivalence."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.queries.value_equality import same_value
from pq_kernel.circuit.outcomes.templates import WIRE, Template
from pq_kernel.errors import PQError, at
from pq_kernel.evaluate.values.leaves import leaf_of
from pq_kernel.session.commands.assert_distribution import check_distribution, described, split_claim
from pq_kernel.session.commands.command import Request
from pq_kernel.session.commands.run_probs_state_step import exact
from pq_kernel.session.display import pictures
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import Option, fraction, skip_blank, split_at
from pq_kernel.session.queries.query import Query
from pq_kernel.session.session_wording import one_line, shortened
from pq_kernel.session.state.settings import NOISE
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.fixity import resolve
from pq_kernel.typecheck.typechecker import has_type

if TYPE_CHECKING:
    from pq_kernel.circuit.outcomes.outcome_keys import Outcome
    from pq_kernel.session.queries.certainty import Test

ASSERTING = (Option("within", fraction, "how far a number may be off; 1e-6 unless given"), NOISE)

_WITHIN = 1e-6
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
        self.is_plain = not self.is_quantum and self.preview.fixed and not self.preview.added_ops

    def as_gate(self) -> _Side:
        gate = self._query.as_gate(self._expression)
        return self if gate is self._expression else _Side(self._query, gate)

    @cached_property
    def shape(self) -> Template:
        """Of a plain value."""
        value = self._query.program.fixed_value(self.checked.term, self._query.limits)
        return leaf_of(value, self._query.limits, {}, {}).template


def assert_(cell: Cell, request: Request) -> None:
    span, query = request.required("a claim", ":assert 2 + 2 == 4"), cell.query
    # A claim means the same whatever has been `:set`, so that a student and a grader see one verdict.
    options: dict[str, Any] = {"noise": None, **request.options}
    try:
        if (distribution := split_claim(span)) is not None:
            expression, table = distribution
            found = exact(query, query.outcome_subject(expression), options).outcomes
            check_distribution(query, found, table, options.get("within", _WITHIN), span)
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
        if not side.is_plain:
            _check_every_time(query, claim.span, side, lambda nodes: nodes[0].label is True, "True", options)
        elif side.shape.nodes[0].label is not True:
            raise _refuted(claim.span, "True", str(side.preview.text))


def _check_equal(query: Query, claim: surface.Binary, options: Mapping[str, Any]) -> None:
    left, right = _Side(query, claim.left), _Side(query, claim.right)
    if left.is_circuit or right.is_circuit:
        left, right = (side.as_gate() for side in (left, right))
    within = options.get("within", _WITHIN)
    if left.is_quantum and right.is_quantum:
        _check_equivalent(query, claim, options)
    elif left.is_circuit or right.is_circuit:
        message = f"a value of type `{left.checked.type}` cannot be compared with one of type `{right.checked.type}`"
        raise PQError("type", message, at(claim.span), "Apply the function or circuit, and compare the result.")
    elif any(side.is_plain and side.shape.opaque for side in (left, right)):
        _check_equivalent(query, claim, options)
    elif left.is_plain and right.is_plain:
        if not same_value(left.shape.nodes, right.shape.nodes, within):
            raise _refuted(claim.span, str(right.preview.text), str(left.preview.text))
    elif left.is_plain or right.is_plain:
        plain, measured = (right, left) if right.is_plain else (left, right)
        is_expected = partial(same_value, second=plain.shape.nodes, within=within)
        _check_every_time(query, claim.span, measured, is_expected, str(plain.preview.text), options)
    else:
        _check_agreement(query, claim, options)


def _check_every_time(
    query: Query, claim: Span, side: _Side, holds: Test, expected: str, options: Mapping[str, Any]
) -> Mapping[Outcome, float]:
    from pq_kernel.session.queries.certainty import Trial, chance_of_failure

    trial = Trial(query, side.checked.term, options["noise"])
    outcomes = trial.outcomes()
    if chance_of_failure(outcomes, holds) > options.get("within", _WITHIN):
        raise _refuted(claim, expected, described(dict(outcomes.items())), trial.failing_branch(holds))
    return outcomes


def _check_agreement(query: Query, claim: surface.Binary, options: Mapping[str, Any]) -> None:
    """Sides that measure, or depend on a lift, must come out equal every time."""
    from pq_kernel.session.queries.certainty import last_two_agree

    both = _Side(query, surface.Vector(claim.span, [claim.left, claim.right]))
    agree = last_two_agree(options.get("within", _WITHIN))
    outcomes = _check_every_time(query, claim.span, both, agree, "two equal values", options)
    # An outcome does not show the phase of a qubit that only a rare branch returns, or what a function does.
    if any(outcome.template.opaque or WIRE in outcome.template.nodes for outcome in outcomes):
        _check_equivalent(query, claim, options)


def _check_equivalent(query: Query, claim: surface.Binary, options: Mapping[str, Any]) -> None:
    from pq_kernel.session.queries.comparisons import compare

    if options["noise"] is not None:
        hint = "Make a claim about outcomes, as in `:assert noise=readout:0.1 Init1 () ~ {1: 0.9, 0: 0.1}`."
        raise PQError("backend", "states and circuits are compared without noise", at(claim.span), hint)
    verdict = compare(query, claim.left, claim.right, options.get("within", 0.0))
    if not verdict.equal:
        hint = verdict.reason
        if verdict.witness is not None:
            hint += "\n" + textwrap.indent(pictures.witness_output(verdict.witness, ("found", "expected")).text, "  ")
        raise PQError("runtime", "assertion failed: the two sides are not equivalent", at(claim.span), hint)


def _refuted(span: Span, expected: str, found: str, place: str = "") -> PQError:
    hint = f"  expected: {shortened(expected, _LONGEST_SHOWN)}\n  found:    {shortened(found, _LONGEST_SHOWN)}"
    if expected == found:
        hint += "\nThey print alike, but differ in a part that is left out, or are of different types."
    return PQError("runtime", f"assertion failed{place}", at(span), hint)
