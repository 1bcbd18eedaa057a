"""Signatures, whose free lower-case names are quantified by `forall`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Bang, Mode, Term, Var
from pq_kernel.core.builtins import TYPE
from pq_kernel.syntax import surface
from pq_kernel.typecheck.normalise.derived_constraints import is_kind
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VPi
from pq_kernel.typecheck.normalise.telescopes import quantify
from pq_kernel.typecheck.normalise.term_traversal import free_variables, unsolved_metas
from pq_kernel.typecheck.rules import names

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def quantified(el: Elaborator, signature: surface.Expr) -> Term:
    quantifier, goals = names.Quantifier(rigid=True), len(el.solver.goals)
    with el.quantifying(quantifier):
        body = el.type(signature)
    for var in quantifier.variables:
        _settle_kind(el, var)
    el.solver.settle_dictionaries(goals)
    telescope = [(var, Mode.FORALL) for var in _in_order(quantifier.variables)]
    return Bang(quantify(telescope, body.type)) if isinstance(body, Bang) else quantify(telescope, body)


def local(el: Elaborator, signature: surface.Expr) -> Value:
    return el.solver.eval(quantified(el, signature))


def default_to_type(el: Elaborator, var: Var) -> None:
    """What nothing has decided in the type of a quantified variable is `Type`."""
    for meta in unsolved_metas(var.type):
        el.solver.unify(Flex(meta), Rigid(TYPE))


def _settle_kind(el: Elaborator, var: Var) -> None:
    solver = el.solver
    type = solver.force(solver.eval(var.type))
    default_to_type(el, var)
    if isinstance(type, VPi) and not is_kind(solver, type) and var.span:
        raise names.unknown(el, surface.Name(var.span, var.name))  # a misspelt function, not a type variable


def _in_order(variables: list[Var]) -> list[Var]:
    """Each after those that its type mentions."""
    ordered: list[Var] = []
    entered: set[Var] = set()

    def place(var: Var) -> None:
        if var in variables and var not in entered:
            entered.add(var)
            for other in free_variables(var.type):
                place(other)
            ordered.append(var)

    for var in variables:
        place(var)
    return ordered
