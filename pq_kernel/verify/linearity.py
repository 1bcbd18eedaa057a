"""Linearity: a variable is used exactly once on each path, unless its type is a parameter type."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pq_kernel.verify.conversion.domain import IN_TYPE, RUN, Atom, Hypotheses, Rejected, show
from pq_kernel.verify.conversion.reduction import Reducer
from pq_kernel.verify.type_properties import has


class UsageRecord:
    """The uses of variables on the path that is being checked."""

    def __init__(self, ev: Reducer) -> None:
        self.ev = ev
        self.used: dict[Atom, None] = {}  # on this path through the innermost function, in order
        self.spent: set[Atom] = set()  # by earlier statements
        self._outside: list[dict[Atom, None]] = []  # what is used before each function round this place
        self._suspensions: list[Hypotheses] = []  # what is known at each suspension round this place
        self._suspensions_round_shape: int | None = None

    def open(self, atom: Atom) -> None:
        atom.suspensions, atom.givens = len(self._suspensions), self.ev.facts.givens

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Round a term that may run any number of times."""
        self._suspensions.append(self.ev.facts)
        yield
        self._suspensions.pop()

    @contextmanager
    def shape(self) -> Iterator[None]:
        """Round a shape that may hold code. It uses nothing itself, but its suspensions are held to every rule."""
        outer = self.used, self._suspensions_round_shape
        self.used, self._suspensions_round_shape = {}, len(self._suspensions)
        yield
        self.used, self._suspensions_round_shape = outer

    @property
    def in_shape(self) -> bool:
        return self._suspensions_round_shape == len(self._suspensions)

    def enter_function(self) -> None:
        self._outside.append(self.used)
        self.used = {}

    def leave_function(self) -> Iterable[Atom]:
        """Gives the variables that the function holds.

        It holds each whichever path it later takes, so that use is judged here, without the facts of any of its arms.
        """
        held, self.used = self.used, self._outside.pop()
        for atom in held:
            self._record(atom)
        return held

    def use(self, atom: Atom) -> None:
        stage = self.ev.facts.stage
        if atom.erased and stage < IN_TYPE:
            raise Rejected("erasure", f"`{atom.name}` is erased, but is needed at run time")
        if stage is RUN and not self.in_shape:
            outside = max(atom.suspensions, self._suspensions_round_shape or 0)
            if outside < len(self._suspensions):
                with self.ev.under(self._suspensions[outside]):  # it may never be forced, so its matches teach nothing
                    self.require_parameter(atom, "captured by a lift")
            self._record(atom)

    def _record(self, atom: Atom) -> None:
        if atom in self.used:
            self.require_parameter(atom, "used twice")
        elif atom in self.spent and not self._outside:
            self.require_parameter(atom, "used by an earlier statement")
        else:
            self.used[atom] = None

    def close(self, atoms: Iterable[Atom]) -> None:
        for atom in atoms:
            if atom in self.used:
                del self.used[atom]
            elif not atom.erased and self.ev.facts.stage is RUN and not self.in_shape:
                self.require_parameter(atom, "never used", by_size=True)

    def take_back(self, count: int) -> list[Atom]:
        """Forgets all uses but the first `count`, and gives them."""
        return [self.used.popitem()[0] for _ in range(len(self.used) - count)]

    def is_linear(self, atom: Atom, by_size: bool = False) -> bool:
        # What is assumed further in than the binder may never be shown, and so excuses nothing.
        assert atom.type is not None
        facts = self.ev.facts
        with self.ev.under(facts if atom.givens is facts.givens else facts._replace(givens=atom.givens)):
            return not has(self.ev, "Parameter", atom.type, by_size)

    def require_parameter(self, atom: Atom, fault: str, by_size: bool = False) -> None:
        """`by_size` is for a variable that is dropped, which an empty vector may be."""
        if atom.type and self.is_linear(atom) and (not by_size or self.is_linear(atom, by_size)):
            raise Rejected("linearity", f"`{atom.name} : {show(atom.type)}` is {fault}")
