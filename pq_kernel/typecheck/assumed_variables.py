"""Variables whose values come later, so that one checked expression serves every point of a sweep."""

from __future__ import annotations

from pq_kernel.core import Lit, Primitive, PVar, Ref, Term, Var
from pq_kernel.source import Source
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse_expression
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.checked_items import Statement
from pq_kernel.typecheck.declarations import definitions
from pq_kernel.typecheck.normalise.semantic_values import VNat
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.scope import Options, Scope, Surroundings, Variable, VerifiedVariables
from pq_kernel.typecheck.verification import Verification


def assume(name: str, type: str, scope: Scope, size: int | None = None) -> tuple[Scope, Var]:
    """A scope for previews, with one more variable. Its type is plain data, and is read against the prelude.

    Types know nothing of its value, unless it is a Nat whose `size` is given. It may hide even a live qubit, since a
    preview need not use that.
    """
    span = Source(type, f"the type of `{name}`").whole
    pristine = Surroundings(Scope(prelude.public()), Options(), prelude.everything().names, library=True)
    unknown = definitions.with_signature(Primitive, pristine, surface.Name(span, name), parse_expression(span), "")
    unknown.operation = "given"  # it never runs: the second checker takes it as a value of which nothing is known
    var = Var(name, unknown.type)
    term: Term = Ref(unknown)
    if size is not None:
        term, var.definition = Lit(size), VNat(size)
    variables = scope.variables
    others = {key: variable for key, variable in variables.items() if key != name} if name in variables else variables
    bindings = variables.bindings if isinstance(variables, VerifiedVariables) else {}
    before = scope._replace(variables=VerifiedVariables(others, bindings))
    after = scope._replace(variables=extended(others, {name: Variable(var, type, linear=False)}))
    statement = Statement(after, term, unknown.type, PVar(var), [var], [], [], {name: type})
    return Verification(before, Options(), None).statement(statement).scope, var
