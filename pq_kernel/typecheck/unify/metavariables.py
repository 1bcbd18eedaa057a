"""Metavariables: solving one, and taking solutions back."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple, TypeVar

from pq_kernel.core import Term
from pq_kernel.errors import PQError
from pq_kernel.typecheck.normalise.normaliser import Normaliser
from pq_kernel.typecheck.normalise.semantic_values import Facts, Flex, Meta, Rigid, Value, VPi, as_variable
from pq_kernel.typecheck.normalise.substitution import quote, solution, substitute
from pq_kernel.typecheck.normalise.telescopes import abstract
from pq_kernel.typecheck.normalise.term_traversal import dependencies, free_variables

T = TypeVar("T")
Blame = Callable[[], PQError]


class Equation(NamedTuple):
    left: Value
    right: Value
    facts: Facts
    in_type: bool
    blame: Blame


class MetaStore(Normaliser):
    """Holds the metavariables of one definition or statement."""

    def __init__(self, budget: int) -> None:
        super().__init__(budget)
        self.guessing = False  # the last resort for postponed equations
        self.postponed: list[Equation] = []
        self.trail: list[Callable[[], object]] = []  # how to undo each change

    @abstractmethod
    def admits_numerals(self, type: Value) -> bool:
        """Whether a numeral can have this type."""

    @abstractmethod
    def needs_arm(self, meta: Meta, value: Value) -> bool:
        """Whether a solution is well typed only by what has been learnt since the metavariable was made."""

    def attempt(self, action: Callable[[], T]) -> T:
        """Runs an action, and takes back what it did if it gives a false result or raises."""
        mark, postponed, count = len(self.trail), self.postponed, len(self.postponed)
        succeeded = False
        try:
            result = action()
            succeeded = bool(result)
            return result
        finally:
            if not succeeded and (len(self.trail) > mark or self.postponed is not postponed or len(postponed) > count):
                while len(self.trail) > mark:
                    self.trail.pop()()
                self.postponed = postponed[:count]
                self.epoch = object()

    def would_succeed(self, action: Callable[[], object]) -> bool:
        """Whether an action gives a true result. What it did is taken back either way."""
        results = []
        self.attempt(lambda: results.append(action()))  # `append` gives None, which counts as failure
        return bool(results[0])

    def assign(self, meta: Meta, value: Value, term: Term | None = None) -> None:
        def undo() -> None:
            meta.value = meta.term = None

        meta.value, meta.term = value, term
        self.trail.append(undo)
        self.epoch = object()

    def compress(self, path: list[Meta], end: Value) -> None:
        for meta in path:
            self.trail.append(partial(setattr, meta, "value", meta.value))
            solution(meta)  # its term stays as it was found
            meta.value = end

    def mark(self, meta: Meta, attribute: Literal["stamp", "numeric", "reusable", "plain"], value: int) -> None:
        """Sets an attribute in a way that backtracking undoes."""
        old = getattr(meta, attribute)
        self.trail.append(lambda: setattr(meta, attribute, old))
        setattr(meta, attribute, value)

    def restrict(self, meta: Meta, stamp: int) -> None:
        if stamp < meta.stamp:
            self.mark(meta, "stamp", stamp)

    def move_out(self, meta: Meta, outside: Facts | None) -> None:
        """A metavariable that leaves its arm may not be solved with the help of what that arm knew."""
        inside = meta.facts
        if not (inside and outside):
            return
        if len(outside.refined) < len(inside.refined) or len(outside.equations) < len(inside.equations):
            self.trail.append(lambda: setattr(meta, "facts", inside))
            meta.facts = outside

    def solve(self, flex: Value, value: Value) -> bool:
        """Pattern unification: `?m x y = value`, where `x` and `y` are distinct variables that `?m` cannot see."""
        if not isinstance(flex, Flex) or flex.meta.goal is not None:
            return False
        meta = flex.meta
        binders = [(as_variable(self.resolve(argument)), mode) for argument, mode in flex.spine]
        telescope = [(var, mode) for var, mode in binders if var and mode and (var.stamp > meta.stamp or self.guessing)]
        if len(dict(telescope)) != len(binders):
            return False
        if telescope:
            value = self.eval(substitute(abstract(telescope, quote(value)), {}))
        term = self.within(quote(value), meta.stamp)
        variables, metas = dependencies(term)
        if meta in metas or any(var.stamp > meta.stamp for var in variables):
            return False
        value = self.eval(term)
        if (meta.numeric and not self.admits_numerals(value)) or self.needs_arm(meta, value):
            return False
        for other in metas:
            self.restrict(other, meta.stamp)
            self.move_out(other, meta.facts)
        if isinstance(value, Flex) and meta.reusable:
            self.mark(value.meta, "reusable", True)
        self.assign(meta, value, term)
        return True

    def type_of(self, value: Value) -> Value | None:
        """The type of a variable, global or metavariable with its arguments, where that is plain to see."""
        if not isinstance(value, Flex | Rigid):
            return None
        type = value.meta.type if isinstance(value, Flex) else self.eval(value.head.type)
        for argument, _ in value.spine:
            function = type and self.force(type)
            type = self.codomain(function, argument) if isinstance(function, VPi) else None
        return type and self.force(type)

    def within(self, term: Term, stamp: int) -> Term:
        """Unfolds the variables that are younger than `stamp`, as far as they are known."""
        while True:
            younger = {var: self.known(var) for var in free_variables(term) if var.stamp > stamp}
            known = {var: value for var, value in younger.items() if value is not None}
            if not known:
                return term
            self.spend()
            term = substitute(term, known)
