"""An inferred type on its way out of a scope. A variable that it still mentions is paired with the value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Let, Local, Match, Pair, Sigma, Term, Var
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.semantic_values import Value, VSigma
from pq_kernel.typecheck.normalise.substitution import quote, substitute
from pq_kernel.typecheck.normalise.term_traversal import dependencies, free_variables
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules.named_arguments import PREFIX

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed


def leave(el: Elaborator, term: Term, type: Value, boundary: int, span: Span) -> Typed:
    """Takes a term and its type out of the scope of every variable younger than `boundary`."""
    solver = el.solver
    while True:
        closed = solver.within(quote(type), boundary)
        variables, metas = dependencies(closed)
        escaping = max((var for var in variables if var.stamp > boundary), key=lambda var: var.stamp, default=None)
        if escaping is None:
            for meta in metas:
                solver.restrict(meta, boundary)
            return term, solver.eval(closed)
        simplified = solver.within(quote(solver.force(type)), boundary)
        if escaping not in free_variables(simplified):
            type = solver.eval(simplified)
            continue
        if escaping.erased or escaping.name.startswith(PREFIX) or not is_parameter(solver, solver.eval(escaping.type)):
            raise type_errors.VariableEscapes(span, escaping.name, Printer(solver).show(type)).error()
        term, type = _pack(el, term, solver.eval(closed), escaping)


def _pack(el: Elaborator, term: Term, type: Value, var: Var) -> Typed:
    solver = el.solver
    path = [term]
    while isinstance(last := path[-1], Let) or (isinstance(last, Match) and len(last.arms) == 1):
        path.append(last.body if isinstance(last, Let) else last.arms[0].body)
    pair = path[-1]
    has_witness = isinstance(pair, Pair) and isinstance(pair.left, Local) and pair.left.var is var  # as in `(n, v)`
    if has_witness and isinstance(type, VSigma) and not type.term.dependent:
        packed = substitute(Sigma(var, quote(solver.codomain(type))), {})
        for part in path:
            if isinstance(part, Match | Pair):
                part.type = packed
        return term, solver.eval(packed)
    packed = substitute(Sigma(var, quote(type)), {})
    return Pair(Local(var), term, packed), solver.eval(packed)
