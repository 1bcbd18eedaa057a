"""Reading a checked item: the types at its places, which variables are linear, and what comes before what."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pq_kernel.core import Global, Var
from pq_kernel.core.builtins import PARAMETER, SUCCESSOR, ZERO
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.tokens import NAME
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import Flex
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.recovery.watching import Failed, TypedSite
from pq_kernel.typecheck.rules.occurrences import nodes
from pq_kernel.typecheck.scope import Scope, Variable
from pq_kernel.typecheck.typechecker import signature


def type_text(site: TypedSite) -> str:
    solver = site.el.solver
    solver.refuel(None)
    try:
        if site.type is None and isinstance(site.target, Global):
            return signature(site.target)
        with solver.under(site.facts):
            assert site.type is not None or site.target is not None
            return Printer(solver).show(site.type or solver.eval(site.target.type))  # type: ignore[union-attr]
    except PQError as error:
        if error.kind != "limit":
            raise
        return "…"


def is_linear(site: TypedSite, var: Var) -> bool:
    solver = site.el.solver
    solver.refuel(None)
    if var.erased:
        return False
    # The constraints of an inferred type were not there yet when the place was met, but its goals have them all.
    givens = [given for goal in solver.goals[-1:] for given in goal.facts.givens if not site.facts.givens]
    try:
        with solver.under(site.facts._replace(givens=(*site.facts.givens, *givens))):
            parts = obstacles(solver, PARAMETER, solver.eval(var.type))
    except PQError as error:
        if error.kind != "limit":
            raise
        return False
    return not all([isinstance(part, Flex) for part in parts])


def comes_before(use: Span, offset: int, tree: Sequence[surface.Node]) -> bool:
    """Whether a use is on the path to an offset. A `where` runs before the body above it."""

    def holds(span: Span, at: int) -> bool:
        return span.start <= at <= span.end

    for node in tree:
        if not (holds(node.span, offset) and holds(node.span, use.start)):
            continue
        arms: list[Span] = []
        if isinstance(node, surface.If):
            arms = [node.then.span, node.otherwise.span]
        elif isinstance(node, surface.Case | surface.Definition):
            arms = [arm.span for arm in (node.arms if isinstance(node, surface.Case) else node.clauses)]
        elif isinstance(node, surface.Let) and node.style == "where":
            is_in_body = holds(node.body.span, offset)
            if is_in_body != holds(node.body.span, use.start):
                return is_in_body
        if any([holds(arm, use.start) and not holds(arm, offset) for arm in arms]):
            return False
    return use.end <= offset


def declaring_names(item: surface.Item) -> Iterator[tuple[Span, str]]:
    """The names in an item that are no expressions: those that it declares, and the constructors in its patterns."""
    own = item.methods if isinstance(item, surface.Instance) else []
    own = item.defaults if isinstance(item, surface.Class) else own
    for node in nodes(item):
        is_local = isinstance(node, surface.Definition) and node is not item and node not in own
        name = getattr(node, "name", None)
        if isinstance(name, surface.Name) and not is_local:
            yield name.span, name.text
            for clause in node.clauses if isinstance(node, surface.Definition) else ():
                start = clause.span._replace(end=clause.span.start + len(name.text))
                if start.text == name.text and not (clause.patterns and clause.patterns[0].span.start == start.start):
                    yield start, name.text


def names_in(gap: Span, around: TypedSite, scope: Scope) -> Iterator[tuple[Span, TypedSite]]:
    """Text that does not parse, as it mostly does not while it is typed, still has names from outside it."""
    code = re.sub(r"--.*", lambda comment: " " * len(comment[0]), gap.text)
    may_bind = re.search(r"[=\\λ]|->|<-", code)
    own = {var.name: var for var in around.visible}
    for word in re.finditer(NAME, code):
        meant = own.get(word[0]) or scope.meaning(word[0])
        target = meant.var if isinstance(meant, Variable) else meant
        is_sure = target not in (None, ZERO, SUCCESSOR) and not (may_bind and isinstance(target, Var))
        if is_sure and not isinstance(target, Failed):
            span = Span(gap.source, gap.start + word.start(), gap.start + word.end())
            yield span, around._replace(type=None, target=target)


def constructor_places(items: Sequence[surface.Item]) -> set[Span]:
    found = [node for item in items for node in nodes(item)]
    return {n.name.span for n in found if isinstance(n, surface.ConstructorPattern | surface.ConstructorDeclaration)}


def untyped_binders(item: surface.Item) -> Iterator[Span]:
    """The variables of a `let`, the arguments of a definition with no signature, and such a definition with none."""
    for node in nodes(item):
        if isinstance(node, surface.Binding):
            yield from _untyped(node.pattern)
        elif isinstance(node, surface.Definition) and node.signature is None:
            patterns = [pattern for clause in node.clauses for pattern in clause.patterns]
            yield from [span for pattern in patterns for span in _untyped(pattern)] if patterns else [node.name.span]


def _untyped(pattern: surface.Pattern) -> list[Span]:
    inside = [node for node in nodes(pattern) if isinstance(node, surface.TypedPattern)]
    typed = {part for node in inside for part in nodes(node)}
    return [node.span for node in nodes(pattern) if isinstance(node, surface.VariablePattern) and node not in typed]
