"""Walks over core terms that only look: subterms, free variables and unsolved metavariables."""

from __future__ import annotations

from collections.abc import Iterator

from pq_kernel.core import (
    App,
    Arm,
    Bang,
    Drop,
    Force,
    Global,
    Lam,
    Let,
    LetRec,
    Local,
    Match,
    NoDynLift,
    Pair,
    Pattern,
    PCon,
    Pi,
    PPair,
    PVar,
    Ref,
    Shape,
    Sigma,
    Suspend,
    Term,
    Unknown,
    Var,
)
from pq_kernel.typecheck.normalise.semantic_values import Meta
from pq_kernel.typecheck.normalise.substitution import solution


def pattern_variables(pattern: Pattern) -> list[Var]:
    match pattern:
        case PVar():
            return [pattern.var]
        case PPair():
            return pattern_variables(pattern.left) + pattern_variables(pattern.right)
        case PCon():
            return pattern.indices + [var for field in pattern.fields for var in pattern_variables(field)]
    return []


def arm_variables(arm: Arm) -> list[Var]:
    return [var for pattern in arm.patterns for var in pattern_variables(pattern)]


def unapply(term: Term) -> tuple[Term, list[App]]:
    """The head of an application, and its `App` nodes from the first argument to the last."""
    applications = []
    while isinstance(term, App):
        applications.append(term)
        term = term.function
    return term, applications[::-1]


def _parts(term: Term) -> tuple[list[Var], list[Term]]:
    """The variables that a term binds, and its children apart from type annotations."""
    match term:
        case App():
            return [], [term.function, term.argument]
        case Unknown():
            solved = solution(term.meta)
            return [], [] if solved is None else [solved]
        case Pi() | Sigma():
            return [term.var], [term.var.type, term.body]
        case Lam():
            return [term.var], [term.body]
        case Let():
            return [term.var], [term.value, term.body]
        case LetRec():
            return [var for var, _ in term.bindings], [*[value for _, value in term.bindings], term.body]
        case Match():
            bound = [var for arm in term.arms for var in arm_variables(arm)]
            return bound, [*term.scrutinees, *[arm.body for arm in term.arms]]
        case Pair():
            return [], [term.left, term.right]
        case Bang():
            return [], [term.type]
        case Suspend() | Force() | Shape() | NoDynLift() | Drop():
            return [], [term.body]
    return [], []


def subterms(term: Term, bound: set[Var] | None = None, relevant: bool = False) -> Iterator[Term]:
    """Every subterm, left to right, adding binders to `bound`. If `relevant`, only those that exist at run time."""
    stack, opened = [term], set()
    while stack:
        term = stack.pop()
        yield term
        if isinstance(term, Ref | Local):
            continue
        if isinstance(term, Unknown):
            if term.meta in opened:  # a solution is walked once, however often it is shared
                continue
            opened.add(term.meta)
        variables, children = _parts(term)
        if bound is not None:
            bound.update(variables)
        if relevant and isinstance(term, App) and term.mode.erased:
            children = children[:1]
        elif relevant and isinstance(term, Pi | Bang):
            children = []
        stack.extend(reversed(children))


def dependencies(term: Term, relevant: bool = False) -> tuple[list[Var], list[Meta]]:
    """The free variables and the unsolved metavariables of a term, in order of appearance."""
    if isinstance(term, Ref):  # the commonest type of all, and not worth a walk
        return [], []
    bound: set[Var] = set()
    variables: dict[Var, None] = {}
    metas: dict[Meta, None] = {}
    for part in subterms(term, bound, relevant):
        if isinstance(part, Local):
            if part.var not in bound:
                variables[part.var] = None
        elif isinstance(part, Unknown) and part.meta.value is None:
            metas[part.meta] = None
    return list(variables), list(metas)


def free_variables(term: Term, relevant: bool = False) -> list[Var]:
    return dependencies(term, relevant)[0]


def unsolved_metas(term: Term, relevant: bool = False) -> list[Meta]:
    return dependencies(term, relevant)[1]


def head_global(term: Term) -> Global | None:
    """The global that a term is, or that it applies."""
    while isinstance(term, App):
        term = term.function
    return term.target if isinstance(term, Ref) else None
