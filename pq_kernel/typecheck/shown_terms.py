"""Elaboration for the commands that show a term or a type, and do not run it."""

from __future__ import annotations

from pq_kernel.core import Term
from pq_kernel.syntax import surface
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.declarations import definitions, inference
from pq_kernel.typecheck.passes import strategies
from pq_kernel.typecheck.passes.generalisation import generalise
from pq_kernel.typecheck.rules import signatures
from pq_kernel.typecheck.scope import Options, Scope, Surroundings, VerifiedVariables
from pq_kernel.verify.observing.readback import BindingOf


def _surroundings(scope: Scope, options: Options) -> Surroundings:
    names = prelude.everything().names
    return Surroundings(scope, options, names, sees_variables=True, infer_definition=inference.infer)


def verified_variables(scope: Scope) -> BindingOf:
    """What the second checker knows of the statement variables."""
    bindings = scope.variables.bindings if isinstance(scope.variables, VerifiedVariables) else {}
    return lambda var: bindings.get(str(var.stamp))


def despite_linearity(expr: surface.Expr, scope: Scope, options: Options) -> tuple[Term, Term]:
    """A term and its type, though it may copy or drop a linear variable. It must never be run."""
    surroundings = _surroundings(scope, options)._replace(overlooks_linearity=True)
    return generalise(strategies.check(surroundings, lambda el: el.infer(expr)))


def written_type(expr: surface.Expr, scope: Scope, options: Options) -> Term:
    """As in a signature, so each unknown lower-case name is bound by a `forall` at the front."""
    return definitions.closed_type(_surroundings(scope, options), lambda el: signatures.quantified(el, expr))
