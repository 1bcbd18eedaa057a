"""Telescopes: lists of binders, in which each type may mention the variables before it."""

from __future__ import annotations

from pq_kernel.typecheck.core import App, Lam, Local, Mode, Pi, Term, Var
from pq_kernel.typecheck.normalising.substitution import substitute
from pq_kernel.typecheck.normalising.traversal import free_variables

Telescope = list[tuple[Var, Mode]]


def abstract(telescope: Telescope, body: Term) -> Term:
    for var, mode in reversed(telescope):
        body = Lam(var, body, mode)
    return body


def quantify(telescope: Telescope, body: Term) -> Term:
    """The function type over a telescope, with binders of its own."""
    for var, mode in reversed(telescope):
        body = Pi(var, body, mode, dependent=var in free_variables(body))
    return substitute(body, {}) if telescope else body


def instantiate(function: Term, telescope: Telescope) -> Term:
    for var, mode in telescope:
        function = App(function, Local(var), mode)
    return function
