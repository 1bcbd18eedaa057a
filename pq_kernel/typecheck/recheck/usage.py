"""Linearity: a variable is used exactly once on each path, unless its type is a parameter type."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pq_kernel.typecheck.recheck.derivation import has
from pq_kernel.typecheck.recheck.evaluation import Evaluator
from pq_kernel.typecheck.recheck.values import Atom, Facts, Neutral, Rejected, Stage, show


class Ledger:
    """The uses of variables on the path that is being checked."""

    def __init__(self, ev: Evaluator) -> None:
        self.ev = ev
        self.used: dict[Atom, None] = {}  # on this path, in order
        self.spent: set[Atom] = set()  # by earlier statements
        self._lifts: list[Facts] = []  # what is known at each lift round this place
        self._homes: dict[Atom, tuple[int, tuple[Neutral, ...]]] = {}  # the lifts and givens round each binder

    def open(self, atom: Atom) -> None:
        self._homes[atom] = len(self._lifts), self.ev.facts.givens

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Round a term that may run any number of times."""
        self._lifts.append(self.ev.facts)
        yield
        self._lifts.pop()

    def use(self, atom: Atom) -> None:
        stage = self.ev.facts.stage
        if atom.erased and stage < Stage.TYPE:
            raise Rejected("erasure", f"`{atom.name}` is erased, but is needed at run time")
        if stage > Stage.RUN:
            return
        depth = self._home(atom)[0]
        if atom in self.spent:
            self.require_parameter(atom, "used by an earlier statement")
        elif atom in self.used:
            self.require_parameter(atom, "used twice")
        elif depth < len(self._lifts):
            with self.ev.under(self._lifts[depth]):  # it may never be forced, so its matches teach nothing
                self.require_parameter(atom, "captured by a lift")
        self.used[atom] = None

    def close(self, atoms: Iterable[Atom]) -> None:
        for atom in atoms:
            if atom in self.used:
                del self.used[atom]
            elif not atom.erased and self.ev.facts.stage is Stage.RUN:
                self.require_parameter(atom, "never used")

    def take_back(self, count: int) -> list[Atom]:
        """Forgets all uses but the first `count`, and gives them."""
        return [self.used.popitem()[0] for _ in range(len(self.used) - count)]

    def is_linear(self, atom: Atom) -> bool:
        # What is assumed further in than the binder may never be shown, and so excuses nothing.
        assert atom.type is not None
        facts, givens = self.ev.facts, self._home(atom)[1]
        with self.ev.under(facts if givens is facts.givens else facts._replace(givens=givens)):
            return not has(self.ev, "Parameter", atom.type)

    def require_parameter(self, atom: Atom, fault: str) -> None:
        if atom.type and self.is_linear(atom):
            raise Rejected("linearity", f"`{atom.name} : {show(atom.type)}` is {fault}")

    def _home(self, atom: Atom) -> tuple[int, tuple[Neutral, ...]]:
        return self._homes.get(atom, (0, ()))
