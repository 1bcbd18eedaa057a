"""The passes that every term goes through: elaboration, the goals, holes, coverage and usage."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import PARAMETER
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import linearity_errors, type_errors
from pq_kernel.typecheck.normalise.derived_constraints import can_be_dropped, is_kind, is_parameter, obstacles
from pq_kernel.typecheck.normalise.semantic_values import Facts, Flex, Value, VPi, constraint_on
from pq_kernel.typecheck.passes import phases, usage_reports
from pq_kernel.typecheck.passes.usage import Irregular, Usage
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import named_arguments, size_inference
from pq_kernel.typecheck.rules.elaboration_state import PLAIN, Strategy
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.constraints import Need, require

_MISUSES = linearity_errors.UsedTwice | linearity_errors.NeverUsed | linearity_errors.UnusedInArm
_MAX_EXCUSED = 4


class Checked(NamedTuple):
    """A term whose metavariables may still be generalised."""

    el: Elaborator
    term: Term
    type: Value
    used: dict[Var, Span | None]  # its free variables, with where each is used
    lacks_a_bang: bool = False  # some `lift` stands where it does only because a function has no `!`


def check(surroundings: Surroundings, build: Callable[[Elaborator], Typed], infers_type: bool = False) -> Checked:
    """A type that mentions a measured argument would be refused later, so the term is tried with that one named."""
    checked = _by_strategies(surroundings, build, infers_type, PLAIN)
    if lifting := named_arguments.lifting(checked.el):
        with suppress(PQError):
            return _by_strategies(surroundings, build, infers_type, Strategy(named_first=lifting))
        return _by_strategies(surroundings, build, infers_type, PLAIN)  # `build` may keep what its last run made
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
    Only decoration can give it one, so that is tried here too. It may not change the type that callers see.
    """
    if not checked.lacks_a_bang:
        return checked
    surroundings, strategy = checked.el.surroundings, checked.el.strategy
    shown = Printer(checked.el.solver).show(checked.type)
    shared = _decorated(Elaborator(surroundings, strategy=strategy._replace(decorates=True)), build, infers_type)
    if isinstance(shared, Checked) and Printer(shared.el.solver).show(shared.type) == shown:
        return shared
    return _check(Elaborator(surroundings, strategy=strategy), build)  # `build` may keep what its last run made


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
        reused = [found.var for found in _usage(el, term).irregular if not (found.drop and droppable)]
        linear = [var for var in dict.fromkeys(reused) if not is_parameter(el.solver, el.solver.eval(var.type))]
        el.inferable.clear()
        return decorate(el, term, type, linear[:limit], infers_type)

    try:
        return _check(el, decorated)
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
        return _check(first, build)
    except PQError as error:
        if not (first.has_closed_function and size_inference.might_help(error)):
            raise
        second = Elaborator(first.surroundings, strategy=first.strategy._replace(generalises_locals=True))
        try:
            return _check(second, build)
        except PQError as other:
            raise (error if other.kind == "type" else other) from None


def _check(el: Elaborator, build: Callable[[Elaborator], Typed]) -> Checked:
    """Elaboration starts again if a function variable turns out to need a `!`, or a binding to belong under one."""
    reusable: dict[Span, PQError] = {}
    delays_a_function = False
    while True:
        term, type = build(el)
        settle(el, term)
        usage = _usage(el, term)
        hoisted = [found for found in usage.irregular if _was_hoisted(el, found)]
        others = [found for found in usage.irregular if not _was_hoisted(el, found)]
        faults = [found for found in others if not _excuse(el, found, reusable)]
        linear = [found for found in hoisted if not _may_stay_outside(el, found, reusable)]
        delayed = el.delayed.union([el.hoisted[found.var][0] for found in linear])
        delays_a_function = delays_a_function or any([_lacks_only_bangs(el, found) for found in linear])
        if delayed != el.delayed:
            reusable = {}
        elif len(reusable) == len(el.reusable):
            faults += [found for found in hoisted if not _excuse(el, found, reusable)]
            if faults and not el.surroundings.overlooks_linearity:
                el.refuse(faults, partial(_explain, el))
            return Checked(el, term, type, usage.used, delays_a_function or el.placed_for_lack_of_bang)
        el = Elaborator(el.surroundings, dict(reusable), el.strategy, delayed)


def _was_hoisted(el: Elaborator, found: Irregular) -> bool:
    """Whether a variable is captured by a `lift` that could have been put in front of its binding."""
    if found.how != "captured" or found.var not in el.hoisted:
        return False
    return found.suspension in el.hoisted[found.var][1] or found.suspension in el.inferred_suspensions


def _lacks_only_bangs(el: Elaborator, found: Irregular) -> bool:
    with el.solver.under(found.facts):
        return all([isinstance(part, VPi) for part in obstacles(el.solver, PARAMETER, el.solver.eval(found.var.type))])


def _may_stay_outside(el: Elaborator, found: Irregular, reusable: dict[Span, PQError]) -> bool:
    """A linear value cannot be shared by every use of a function, so then its binding runs at each use."""
    solver = el.solver
    with solver.under(found.facts):
        parts = obstacles(solver, PARAMETER, solver.eval(found.var.type))
    if all([isinstance(part, Flex) and (part.meta.reusable or part.meta.numeric) for part in parts]):
        return True
    return not any([isinstance(part, Flex) for part in parts]) and _excuse(el, found, reusable)


def settle(el: Elaborator, term: Term) -> None:
    """Solves the goals, reports the first hole, and runs the checks that waited for types, coverage among them."""
    el.solver.facts = Facts()
    el.solver.settle()
    if el.holes:
        from pq_kernel.typecheck.passes.holes import report_hole  # a session starts without it

        raise report_hole(el, el.holes[0], term)
    for deferred in el.deferred:
        deferred()


def _usage(el: Elaborator, term: Term) -> Usage:
    families = {function for function, result in el.results.items() if is_kind(el.solver, result)}
    phases.find_type_calls(el)
    usage = Usage(el.solver, el.surroundings.scope.variables, families, el.shape_uses)
    usage.walk(term)
    return usage


def _excuse(el: Elaborator, found: Irregular, reusable: dict[Span, PQError]) -> bool:
    """Whether an irregular use is allowed, or has now been made so: by a discard, by `Parameter`, or by a `!`."""
    solver, var = el.solver, found.var
    with solver.under(found.facts):
        solver.refuel(var.span)
        type = solver.eval(var.type)
        parts = obstacles(solver, PARAMETER, type)
        if found.in_closure and all([isinstance(part, Flex) for part in parts]):
            _keep_out_of_closure(el, type, *found.in_closure)
        if not parts or (found.drop and can_be_dropped(solver, type)):
            return True
        if found.drop and el.surroundings.options.affine:
            found.drop()
        elif all(isinstance(part, Flex) for part in parts):
            require(solver, constraint_on(PARAMETER, type), Need(found.here))
        elif var in el.inferable and var.span and var.span not in el.reusable and isinstance(solver.force(type), VPi):
            reusable.setdefault(var.span, _explain(el, found))
        else:
            return False
    return True


def _keep_out_of_closure(el: Elaborator, type: Value, use: Term, outside: Facts) -> None:
    """Only an arm inside the closure knows the variable to be a parameter. Otherwise it may be a wire that is in use
    elsewhere, so the closure must hold no more than its shape."""
    with el.solver.under(outside):
        if obstacles(el.solver, PARAMETER, type):
            el.shape_uses.add(use)


def _explain(el: Elaborator, found: Irregular) -> PQError:
    with el.solver.under(found.facts):
        reuse = el.inferred_suspensions.get(found.suspension)
        return (
            usage_reports.explain(el.solver, found)
            if reuse is None
            else usage_reports.holds_linear(el.solver, reuse, found)
        )
