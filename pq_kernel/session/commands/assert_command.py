"""`:assert`: a claim about a value, a type, a distribution, an equivalence, or how a circuit is made.

What simulates is imported by the claims that need it, so that a session starts without it.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from pq_kernel.backends.queries.value_equality import same_value
from pq_kernel.circuit.outcomes.templates import WIRE, Template
from pq_kernel.errors import PQError
from pq_kernel.evaluate.values.leaves import leaf_of
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.session.commands.assert_distribution import check_distribution, split_claim
from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.display import pictures
from pq_kernel.session.errors.assert_errors import (
    CLAIM_FORMS,
    CircuitComparedWithValue,
    ClaimedValueDiffers,
    NoisyEquivalence,
    NotAClaim,
    SidesNotEquivalent,
    written_distribution,
)
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import part, skip_blank, split_at
from pq_kernel.session.options.option import Option, OptionRecord
from pq_kernel.session.options.value_readers import fraction
from pq_kernel.session.queries.backend_requests import exact_probabilities
from pq_kernel.session.queries.observables import typed_as_observable
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ProbsOptions
from pq_kernel.session.session_wording import one_line
from pq_kernel.session.state.settings import Settings
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.fixity import resolve
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.typecheck.added_names import is_added
from pq_kernel.typecheck.typechecker import has_type

if TYPE_CHECKING:
    from pq_kernel.circuit.outcomes.outcome_keys import Outcome
    from pq_kernel.session.queries.certainty import Test

_WITHIN = 1e-6
# What people write when they guess at the forms of a claim.
_GUESSED = re.compile(r"value|type|prob(s|abilities)|dist(ribution)?|equiv(alent)?|equal|state|is|::|/=")
# Neither can be part of an expression, where `of` follows only `case`, and there are no strings.
_ABOUT_STRUCTURE = re.compile(r"(?!case\b)(?:\{[^{}]*\}\s*|\w+(?:-\w+)?\s+)?(?!case\b)\w+(?:-\w+)?\s+of(?![\w'])")
_REASON = re.compile(r'\s(because)\s+"([^"]*)"(?:\s*--[^\n]*)*$')


class AssertOptions(OptionRecord):
    within = Option(fraction, "how far a number may be off; 1e-6 unless given", default=None)
    # A claim means the same whatever has been `:set`, so that a student and a grader see one verdict.
    noise = Settings.noise.ignoring_setting()

    @property
    def tolerance(self) -> float:
        return _WITHIN if self.within is None else self.within


class _ClaimSide:
    """One side of a comparison."""

    def __init__(self, query: Query, expression: surface.Expr) -> None:
        self._query = query
        self._expression = expression
        self.checked = query.check(expression)
        self.preview = query.program.preview(self.checked.term, query.limits)
        self.is_circuit = self.checked.is_circuit or self.checked.is_function
        self.is_quantum = self.is_circuit or self.preview.has_wires
        self.is_plain = not self.is_quantum and self.preview.fixed and not self.preview.added_ops

    def as_gate(self) -> _ClaimSide:
        gate = self._query.as_gate(self._expression)
        return self if gate is self._expression else _ClaimSide(self._query, gate)

    @cached_property
    def template(self) -> Template:
        """Of a plain value."""
        value = self._query.program.fixed_value(self.checked.term, self._query.limits)
        return leaf_of(value, self._query.limits, {}, {}).template


@takes(AssertOptions)
def assert_(cell: Cell, request: Request, options: AssertOptions) -> None:
    span, reason = _split_reason(request.required("a claim", ":assert 2 + 2 == 4"))
    query = cell.query
    try:
        if _ABOUT_STRUCTURE.match(plain(span.text)):
            from pq_kernel.session.commands.assert_structure import check_structure

            check_structure(query, span)
        elif (distribution := split_claim(span)) is not None:
            expression, table = distribution
            asked = ProbsOptions(query.settings, [ProbsOptions.noise.set_to(options.noise)])
            found = exact_probabilities(query, query.outcome_subject(expression), asked).outcomes
            check_distribution(query, found, table, options.tolerance, span)
        else:
            _check_claim(query, _parse_claim(query, span), options)
    except PQError as error:
        if error.kind in ("scope", "type") and any(_GUESSED.fullmatch(label.span.text) for label in error.labels):
            raise error.amended(hint=CLAIM_FORMS) from None
        if reason and error.kind in ("runtime", "limit"):
            raise error.amended(hint=f"{error.hint}\n{reason}".lstrip("\n")) from None
        raise
    cell.say(f"✓ {one_line(span.text, 90)}", "success")


def _split_reason(span: Span) -> tuple[Span, str]:
    """The claim, and the words after `because`, which are shown if it fails."""
    text = plain(span.text)
    found = _REASON.search(text)
    if found is None or "--" in text[: found.end(1)].rpartition("\n")[2]:
        return span, ""
    return skip_blank(part(span, 0, found.start())), " ".join(part(span, *found.span(2)).text.split())


def _parse_claim(query: Query, span: Span) -> surface.Expr:
    """`=`, `~` and `≡` stand for `==`, unless the session gives them another meaning."""
    if sides := split_at(span, "[=~≡≈]"):
        sign = skip_blank(Span(span.source, sides[0].end, sides[1].start))
        if sign.text not in query.scope.declarations.names:
            return surface.Binary(span, surface.Name(sign, "=="), query.parse(sides[0]), query.parse(sides[1]))
    return query.parse(span)


def _nested(query: Query, claim: surface.Chain) -> surface.Expr:
    """`x |> f == y` compares `x |> f` with `y`. By the fixities it would pipe `x` into a Bool, which is never meant."""
    scope = query.scope
    whole = resolve(claim, scope.declarations.fixities_in(claim, scope.meaning), "pq")
    equals = [i for i, each in enumerate(claim.parts) if isinstance(each, surface.Operator) and each.text == "=="]
    is_piped = isinstance(whole, surface.Binary) and whole.operator.text == "|>" and is_added(scope.meaning("|>"))
    if not is_piped or len(equals) != 1:
        return whole
    halves = claim.parts[: equals[0]], claim.parts[equals[0] + 1 :]
    left, right = (surface.Chain(half[0].span.to(half[-1].span), half) for half in halves)
    return surface.Binary(claim.span, surface.Name(claim.parts[equals[0]].span, "=="), left, right)


def _check_claim(query: Query, claim: surface.Expr, options: AssertOptions) -> None:
    if isinstance(claim, surface.Chain):
        claim = _nested(query, claim)
    if isinstance(claim, surface.Annotated):
        has_type(claim.term, claim.type, query.scope, query.options)
    elif isinstance(claim, surface.Binary) and claim.operator.text == "==":
        _check_equal(query, claim, options)
    else:
        side = _ClaimSide(query, claim)
        if side.checked.type != "Bool":
            raise NotAClaim(claim.span, side.checked.type).error()
        if not side.is_plain:
            _check_every_time(query, claim.span, side, lambda nodes: nodes[0].label is True, "True", options)
        elif side.template.nodes[0].label is not True:
            raise ClaimedValueDiffers(claim.span, "True", str(side.preview.text)).error()


def _check_equal(query: Query, claim: surface.Binary, options: AssertOptions) -> None:
    left, right = _ClaimSide(query, claim.left), _ClaimSide(query, claim.right)
    if left.is_circuit or right.is_circuit:
        left, right = (side.as_gate() for side in (left, right))
    if {left.checked.type, right.checked.type} in ({"Observable", "Nat"}, {"Observable", "Real"}):
        left, right = (_ClaimSide(query, typed_as_observable(query, side)) for side in (claim.left, claim.right))
    within = options.tolerance
    if left.is_quantum and right.is_quantum:
        _check_equivalent(query, claim, options)
    elif left.is_circuit or right.is_circuit:
        raise CircuitComparedWithValue(claim.span, left.checked.type, right.checked.type).error()
    elif any(side.is_plain and side.template.opaque for side in (left, right)):
        _check_equivalent(query, claim, options)
    elif left.is_plain and right.is_plain:
        if not same_value(left.template.nodes, right.template.nodes, within):
            raise ClaimedValueDiffers(claim.span, str(right.preview.text), str(left.preview.text)).error()
    elif left.is_plain or right.is_plain:
        known, measured = (right, left) if right.is_plain else (left, right)
        is_expected = partial(same_value, second=known.template.nodes, within=within)
        _check_every_time(query, claim.span, measured, is_expected, str(known.preview.text), options)
    else:
        _check_agreement(query, claim, options)


def _check_every_time(
    query: Query, claim: Span, side: _ClaimSide, holds: Test, expected: str, options: AssertOptions
) -> Mapping[Outcome, float]:
    from pq_kernel.session.queries.certainty import Trial, chance_of_failure

    trial = Trial(query, side.checked.term, options.noise)
    outcomes = trial.outcomes()
    if chance_of_failure(outcomes, holds) > options.tolerance:
        found = next(iter(outcomes)) if len(outcomes) == 1 else written_distribution(dict(outcomes.items()))
        raise ClaimedValueDiffers(claim, expected, found, trial.failing_branch(holds)).error()
    return outcomes


def _check_agreement(query: Query, claim: surface.Binary, options: AssertOptions) -> None:
    """Sides that measure, or depend on a lift, must come out equal every time."""
    from pq_kernel.session.queries.certainty import last_two_agree

    both = _ClaimSide(query, surface.Vector(claim.span, [claim.left, claim.right]))
    agree = last_two_agree(options.tolerance)
    outcomes = _check_every_time(query, claim.span, both, agree, "two equal values", options)
    # An outcome does not show the phase of a qubit that only a rare branch returns, or what a function does.
    if any(outcome.template.opaque or WIRE in outcome.template.nodes for outcome in outcomes):
        _check_equivalent(query, claim, options)


def _check_equivalent(query: Query, claim: surface.Binary, options: AssertOptions) -> None:
    from pq_kernel.session.queries.comparisons import compare

    if options.noise is not None:
        raise NoisyEquivalence(claim.span).error()
    verdict = compare(query, claim.left, claim.right, options.within or 0.0)
    if not verdict.equal:
        witness = (
            None if verdict.witness is None else pictures.witness_output(verdict.witness, ("found", "expected")).text
        )
        raise SidesNotEquivalent(claim.span, verdict.reason, witness).error()
