"""Telescopes: lists of binders, in which each type may mention the variables before it."""

from __future__ import annotations

from pq_kernel.core import App, Lam, Local, Mode, Pi, Term, Var
from pq_kernel.typecheck.normalise.substitution import substitute
from pq_kernel.typecheck.normalise.term_traversal import free_variables

Telescope = list[tuple[Var, Mode]]


def abstract(telescope: Telescope, body: Term) -> Term:
    for var, mode in reversed(telescope):
        body = Lam(var, body, mode)
    return body


def quantify(telescope: Telescope, body: Term) -> Term:
    """The function type over a telescope, with binders of its own."""
    if not telescope:
        return body
    mentioned = set(free_variables(body))
    for var, mode in reversed(telescope):
        body = Pi(var, body, mode, dependent=var in mentioned)
        mentioned.discard(var)
        mentioned.update(free_variables(var.type))
    return substitute(body, {})


def instantiate(function: Term, telescope: Telescope) -> Term:
    for var, mode in telescope:
        function = App(function, Local(var), mode)
    return function
