"""Checking a term, in one way after another until one accepts it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from pq_kernel.core import Bang, Pi, Term
from pq_kernel.errors import PQError
from pq_kernel.typecheck.errors import linearity_errors, type_errors
from pq_kernel.typecheck.errors.remarks import Remark
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.substitution import quote, substitute
from pq_kernel.typecheck.passes.pipeline import Checked, run_passes, settle, usage_of
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import named_arguments, size_inference
from pq_kernel.typecheck.rules.elaboration_state import Strategy
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.rules.reuses import Reuse, ReusePolicy
from pq_kernel.typecheck.scope import Surroundings

_MISUSES = linearity_errors.UsedTwice | linearity_errors.NeverUsed | linearity_errors.UnusedInArm
_MAX_EXCUSED = 4
_MAX_TRIES = 48  # each costs an elaboration; a place that they do not settle stays given up, with its note


def check(
    surroundings: Surroundings,
    build: Callable[[Elaborator], Typed],
    infers_type: bool = False,
    given_up: frozenset[Reuse] = frozenset(),
) -> Checked:
    """A term that is refused is tried again without relying on an inferred `!`, in as few places as will do."""

    refusals: list[PQError] = []

    def attempt(policy: ReusePolicy) -> Checked | None:
        try:
            return _naming_arguments(surroundings, build, infers_type, Strategy(reuses=policy))
        except PQError as error:
            if not _progress(error):
                raise
            refusals.append(error)
            return None

    hopeful, wary = ReusePolicy(given_up), ReusePolicy(None)
    checked = attempt(hopeful)
    if checked is None and hopeful.met and attempt(wary):
        places = [reuse for reuse in wary.met if reuse not in given_up]
        checked = _giving_up_fewest(places, lambda some: attempt(hopeful.without(some))) or attempt(wary)
    if checked is None:
        raise _with_reuse_hint(max(refusals, key=_progress), hopeful)
    _note_sharing(checked.el)
    return checked


def _with_reuse_hint(error: PQError, policy: ReusePolicy) -> PQError:
    if error.kind != "linearity" or not policy.fixed:
        return error
    return error.amended(hint=f"{error.hint} {Remark('statement-reuses', next(iter(policy.fixed)))}".strip())


def _giving_up_fewest(places: list[Reuse], attempt: Callable[[list[Reuse]], Checked | None]) -> Checked | None:
    """Takes places back, by halves, given that not all can be kept. None if no place can be."""

    def halves(group: list[Reuse]) -> list[list[Reuse]]:
        return [group[: len(group) // 2], group[len(group) // 2 :]] if len(group) > 1 else []

    given_up, latest, groups = places, None, halves(places)
    for group in islice(groups, _MAX_TRIES):  # grows as it goes
        fewer = [other for other in given_up if other not in group]
        if fewer and (latest := attempt(fewer)):
            given_up = fewer
        else:
            groups += halves(group)
    return latest or (None if given_up is places else attempt(given_up))  # `build` may keep what its last run made


def _note_sharing(el: Elaborator) -> None:
    tell = el.surroundings.options.on_note
    if tell and (el.kept_in_front or el.given_up) and not el.surroundings.library:
        from pq_kernel.typecheck.passes.sharing_notes import sharing_notes  # a session starts without it

        for span, text in sharing_notes(el):
            tell(span, text)


def _naming_arguments(
    surroundings: Surroundings, build: Callable[[Elaborator], Typed], infers_type: bool, plain: Strategy
) -> Checked:
    """A type that mentions a measured argument would be refused later, so the term is tried with that one named."""
    checked = _by_strategies(surroundings, build, infers_type, plain)
    if lifting := named_arguments.lifting(checked.el):
        with suppress(PQError):
            return _by_strategies(surroundings, build, infers_type, plain._replace(named_first=lifting))
        return _by_strategies(surroundings, build, infers_type, plain)  # `build` may keep what its last run made
    return checked


def _by_strategies(
    surroundings: Surroundings, build: Callable[[Elaborator], Typed], infers_type: bool, plain: Strategy
) -> Checked:
    """Plain elaboration keeps inferred types and messages plain. Only a term that it refuses is tried in other ways.

    First its matches teach all that they can about sizes. Then it is inferred where `!` goes inside its types, its own
    among them if `infers_type`.
    """
    first, refining = Elaborator(surroundings, strategy=plain), plain._replace(refines_fully=True)
    try:
        return _sharing_functions(_with_locals(first, build), build, infers_type)
    except PQError as error:
        if not (first.strict and _progress(error)):
            raise
        refusal, strategy = error, plain
    if first.could_learn_more:
        try:
            refined = _with_locals(Elaborator(surroundings, strategy=refining), build)
            return _sharing_functions(refined, build, infers_type)
        except PQError as error:
            if error.kind == "scope" or _progress(error) > _progress(refusal):
                refusal, strategy = error, refining
    if refusal.kind == "linearity" or (refusal.kind == "type" and "!" in str(refusal)):
        for generalises in (False, True) if first.has_closed_function else (False,):
            decorating = strategy._replace(generalises_locals=generalises, decorates=True)
            outcome = _decorated(Elaborator(surroundings, strategy=decorating), build, infers_type)
            if isinstance(outcome, Checked):
                return outcome
        refusal = _first_real_misuse(surroundings, strategy._replace(decorates=True), build, infers_type, refusal)
    raise refusal


def _sharing_functions(checked: Checked, build: Callable[[Elaborator], Typed], infers_type: bool) -> Checked:
    """In `map (let g = if coin () then X else id in \\q -> g q) qs`, the coin is tossed once if `g` can be given a `!`.

    Likewise `replicate n (if g () then …)` calls such a `g` for each element.
    Only decoration can give it one, so that is tried here too. The type that callers see may change only by
    a `!` on a whole argument: one on what an argument gives would make a caller's call run again.
    """
    if not checked.lacking:
        return checked
    surroundings, strategy = checked.el.surroundings, checked.el.strategy
    shown = _shown_to_callers(checked)

    def attempt(given_up: list[Reuse]) -> Checked | None:
        policy = (strategy.reuses or ReusePolicy()).without(given_up)
        decorating = strategy._replace(decorates=True, keeps_types=True, reuses=policy)
        delayed = frozenset([reuse.place for reuse in given_up if reuse.suspended is None])
        # A `!` that plain elaboration found may be needed, or its `force` may be what keeps a function from having one.
        for reusable in (checked.el.reusable, {}) if checked.el.reusable else ({},):
            shared = _decorated(Elaborator(surroundings, dict(reusable), decorating, delayed), build, infers_type)
            if isinstance(shared, Checked) and _shown_to_callers(shared) == shown:
                return shared
        return None

    shared = attempt([]) or _giving_up_fewest([*checked.lacking], attempt)
    return shared or run_passes(Elaborator(surroundings, strategy=strategy), build)  # as `build` keeps its last run


def _shown_to_callers(checked: Checked) -> str:
    """Its type, but for whether each argument has a `!`."""

    def plain(type: Term) -> Term:
        if not isinstance(type, Pi):
            return type
        while isinstance(type.var.type, Bang):
            type.var.type = type.var.type.type
        return Pi(type.var, plain(type.body), type.mode, type.dependent)

    solver = checked.el.solver
    return Printer(solver).show(solver.eval(plain(substitute(quote(checked.type), {}))))


def _decorated(
    el: Elaborator, build: Callable[[Elaborator], Typed], infers_type: bool, limit: int | None = None
) -> Checked | PQError | None:
    """None if no decoration will do. With a `limit`, only that many misused variables are made reusable."""
    from pq_kernel.typecheck.decoration.decorated_types import NoDecoration  # a session starts without them
    from pq_kernel.typecheck.decoration.decorator import decorate

    def decorated(el: Elaborator) -> Typed:
        term, type = build(el)
        settle(el, term)
        droppable = el.surroundings.options.affine
        reused = [found.var for found in usage_of(el, term).irregular if not (found.drop and droppable)]
        linear = [var for var in dict.fromkeys(reused) if not is_parameter(el.solver, el.solver.eval(var.type))]
        el.inferable.clear()
        return decorate(el, term, type, linear[:limit], infers_type)

    try:
        return run_passes(el, decorated)
    except NoDecoration:
        return None
    except PQError as error:
        if error.kind not in ("type", "linearity"):
            raise
        return error


def _first_real_misuse(
    surroundings: Surroundings, strategy: Strategy, build: Callable[[Elaborator], Typed], infers: bool, error: PQError
) -> PQError:
    """A function that could have been made reusable is not the mistake, so it is passed over for the next."""
    for limit in range(1, _MAX_EXCUSED + 1):
        if not (isinstance(error.diagnostic, _MISUSES) and error.diagnostic.value.noun == "function"):
            break
        outcome = _decorated(Elaborator(surroundings, strategy=strategy), build, infers, limit)
        if not (isinstance(outcome, PQError) and isinstance(outcome.diagnostic, _MISUSES)):
            break
        if _progress(outcome) != _progress(error):
            error = outcome
    return error


def _progress(error: PQError) -> tuple[int, ...]:
    """How far checking had got: the pass, and the place. It is empty for an error that sizes cannot mend."""
    if error.kind not in ("type", "linearity"):
        return ()
    is_late = isinstance(error.diagnostic, type_errors.UnfilledHole | type_errors.MissingCase)
    return 2 if error.kind == "linearity" else int(is_late), error.labels[0].span.start if error.labels else 0


def _with_locals(first: Elaborator, build: Callable[[Elaborator], Typed]) -> Checked:
    """Local functions take their types from their uses. Only if that fails are they generalised instead."""
    try:
        return run_passes(first, build)
    except PQError as error:
        if not (first.has_closed_function and size_inference.might_help(error)):
            raise
        second = Elaborator(first.surroundings, strategy=first.strategy._replace(generalises_locals=True))
        try:
            return run_passes(second, build)
        except PQError as other:
            raise (error if other.kind == "type" else other) from None
