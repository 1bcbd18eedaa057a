"""Rechecking declarations, statements and expressions. Each method raises `Rejected` at the first fault."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import ClassVar, NamedTuple
from weakref import WeakSet

from pq_kernel import core
from pq_kernel.core import Global, Term, Var
from pq_kernel.verify.conversion.domain import Atom, Neutral, Value
from pq_kernel.verify.conversion.domain import Rejected as Rejected
from pq_kernel.verify.conversion.reduction import BUDGET
from pq_kernel.verify.kinds import may_be_kind
from pq_kernel.verify.rules.declaration_rules import check_global, is_finished
from pq_kernel.verify.rules.match_rules import Row
from pq_kernel.verify.rules.phase_rules import check_kept
from pq_kernel.verify.rules.term_rules import Checker
from pq_kernel.verify.term_parts import running_parts


class VerifiedVariable(NamedTuple):
    """What is known of a statement variable. A linear one is `spent` once a statement has used it."""

    atom: Atom
    linear: bool
    spent: bool = False
    is_empty: bool = False  # an empty vector, which may be dropped


class _Earlier:
    """The variables of earlier statements, as the outermost part of an environment."""

    def __init__(self, binding_of: Callable[[Var], VerifiedVariable | None]) -> None:
        self.binding_of = binding_of
        self.linear: dict[Atom, Var] = {}  # those that have been looked up
        self.spent: set[Atom] = set()

    def get(self, var: Var, /) -> Value | None:
        binding = self.binding_of(var)
        if binding is None:
            return None
        if binding.linear:
            self.linear[binding.atom] = var
        if binding.spent:
            self.spent.add(binding.atom)
        return Neutral(binding.atom)

    def suspects(self, term: Term) -> set[Var]:
        """The variables of a term that may stand for a kind."""
        variables = {part.var for part in running_parts(term) if isinstance(part, core.Local)}
        return {var for var in variables if (binding := self.binding_of(var)) and binding.atom.may_be_kind}


class Verifier:
    """Rechecks one item. What it learns of statement variables is given back, for the caller to keep or forget.

    It recurses as deeply as a term nests, and the caller makes room for that.
    """

    # A finished global never changes, so a verdict on it holds in every session for as long as the global lives.
    passed: ClassVar[WeakSet[Global]] = WeakSet()

    def __init__(
        self,
        binding_of: Callable[[Var], VerifiedVariable | None] = lambda var: None,
        affine: bool = False,
        budget: int = BUDGET,
        trusts_library: bool = False,
    ) -> None:
        self._binding_of = binding_of
        self._affine = affine
        self._budget = budget
        self._trusts_library = trusts_library
        self.unfinished: set[Global] = set()  # mentioned above their declarations, so still to be rechecked

    def declarations(self, targets: Iterable[Global]) -> None:
        """Some globals, and all that they mention."""
        pending, done = list(targets), set()
        while pending:
            target = pending.pop()
            if (target.library and self._trusts_library) or target in done or target in self.passed:
                continue
            if not is_finished(target):
                self.unfinished.add(target)
                continue
            with self._checker(target) as checker:
                check_global(checker, target)
            done.add(target)
            pending += checker.mentioned
        self.passed.update(done)  # only now, since a global is no safer than what it mentions

    def expression(self, term: Term, type: Term | None = None) -> set[Var]:
        """Gives the linear statement variables that the term uses."""
        earlier = _Earlier(self._binding_of)
        with self._checker() as checker:
            checker.usage.spent = earlier.spent
            checker.meet(term, earlier, None if type is None else checker.type(type, earlier))
        self.declarations(checker.mentioned)
        return {earlier.linear[atom] for atom in checker.usage.used if atom in earlier.linear}

    def statement(self, term: Term, type: Term, pattern: core.Pattern) -> tuple[set[Var], dict[Var, VerifiedVariable]]:
        """Gives the linear variables that the statement uses, and all those that it binds."""
        used, earlier = self.expression(term, type), _Earlier(self._binding_of)
        with self._checker() as checker:
            row, found = Row(checker, earlier, may_be_kind(term, earlier.suspects(term))), checker.eval(type, earlier)
            check_kept(checker, term, found, earlier)
            with checker.under(checker.facts):
                row.bind(pattern, found)
            if isinstance(pattern, core.PVar):
                checker.define(row.atoms[pattern.var], term, earlier)
            bound = {}
            for var, atom in row.atoms.items():
                linear = not atom.erased and checker.usage.is_linear(atom)
                is_empty = linear and not checker.usage.is_linear(atom, by_size=True)
                bound[var] = VerifiedVariable(atom, linear, is_empty=is_empty)
            return used, bound

    @contextmanager
    def _checker(self, target: Global | None = None) -> Iterator[Checker]:
        try:
            yield Checker(self._affine, self._budget)
        except Rejected as rejection:
            rejection.within = target
            raise
