"""Whether a term uses up something that it could not use twice, which keeps it out of an inserted `lift`.

A function whose `!` is left to inference looks linear until a use asks for one. That must not decide what runs once:
`replicate 2 (if toss () then 1 else 0)` tosses twice, whether `toss` is a definition, a local function or an argument.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import PARAMETER
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import Flex, Thunk, Value, VPi, as_variable, is_wire
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.rules import reuses, transparency
from pq_kernel.typecheck.rules.reuses import Reuse

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def spends(el: Elaborator, term: Term) -> bool:
    """Whether it uses a variable that is linear as its type now stands."""
    return any(not isinstance(part, Flex) for var in free_variables(term, relevant=True) for part in _linear(el, var))


def spends_a_wire(el: Elaborator, term: Term, surely: bool) -> bool:
    """Whether it uses a wire, or a local function that holds one or, unless `surely`, was made with one."""
    return any(is_wire(part) for part in _held(el, term, lambda var: _value_of(var) is not None, hopeful=surely))


def spent_without_a_wire(el: Elaborator, term: Term) -> tuple[Var, Value] | None:
    """What keeps a term from running twice, if no wire is in sight: a variable, and the linear part of its type."""
    held = [*_held(el, term, lambda var: _value_of(var) is not None, hopeful=True)]
    if not all([isinstance(part, VPi | Flex) or as_variable(part) for part in held]):
        return None
    parts = [(var, part) for var in free_variables(term, relevant=True) for part in _linear(el, var)]
    return next(((var, part) for var, part in parts if not isinstance(part, Flex)), None)


def inference_can_free(el: Elaborator, terms: list[Term], reuse: Reuse) -> bool:
    """Whether they use only functions that get a `!` if they need one, and values whose types are still open."""

    def can_gain_bang(var: Var) -> bool:
        value = _value_of(var)
        return var in el.inferable and (value is None or transparency.can_be_repeated(el, value))

    def decoration_might_give_one(var: Var) -> bool:
        return not el.has_written_type(var) or (_value_of(var) is not None and can_gain_bang(var))

    def are_free(sees_into: Callable[[Var], bool], hopeful: bool) -> bool:
        return all(isinstance(part, Flex) for term in terms for part in _held(el, term, sees_into, hopeful))

    if are_free(can_gain_bang, hopeful=False):
        return reuses.allows(el, reuse)
    if not are_free(decoration_might_give_one, hopeful=True):
        return False
    if el.strategy.decorates:
        return reuses.allows(el, reuse)
    el.record(el.lacking, reuse)
    return False


def _held(el: Elaborator, term: Term, sees_into: Callable[[Var], bool], hopeful: bool = False) -> Iterator[Value]:
    """The linear parts of the types of a term's variables. A function that is seen into counts as what it holds.

    If `hopeful`, so does data that is linear only for the functions in it. And what was computed is then taken to hold
    nothing, since `if measure q then f else g` uses a qubit, but gives a function that has none.
    """
    pending, seen = [term], set[Var]()
    while pending:
        for var in free_variables(pending.pop(), relevant=True):
            if var in seen:
                continue
            seen.add(var)
            parts = _linear(el, var)
            is_code = isinstance(el.solver.force(el.solver.eval(var.type)), VPi)
            if hopeful and any([isinstance(part, VPi) for part in parts]):
                is_code = all([isinstance(part, VPi | Flex) for part in parts])
            if not (is_code and sees_into(var)):
                yield from parts
            elif (value := _value_of(var)) is not None and (not hopeful or call_graph.is_value(value)):
                pending.append(value)


def _linear(el: Elaborator, var: Var) -> list[Value]:
    return obstacles(el.solver, PARAMETER, el.solver.eval(var.type))


def _value_of(var: Var) -> Term | None:
    return var.definition.term if isinstance(var.definition, Thunk) else None
