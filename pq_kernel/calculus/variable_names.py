"""What each variable is called in print. Two of one name are told apart by primes, where they could be confused."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pq_kernel.core import Global, Var


class VariableNames:
    def __init__(self) -> None:
        self._primes: dict[Var, int] = {}
        self._scope: list[Var] = []
        self.has_changed = False  # whether what has been printed is out of date

    def of(self, var: Var) -> str:
        stem = var.name.lstrip("%") or "v"
        return (f"v{stem}" if stem.isdigit() else stem) + "'" * self._primes.get(var, 0)

    @contextmanager
    def binding(self, variables: Iterable[Var]) -> Iterator[None]:
        size = len(self._scope)
        self._scope += variables
        try:
            yield
        finally:
            del self._scope[size:]

    def mention(self, thing: Var | Global, name: str) -> None:
        """Any binder that would seem to capture it gets a prime."""
        for var in reversed(self._scope):
            if var is thing:
                break
            if self.of(var) == name:
                self._prime(var)

    def tell_apart(self, variables: Iterable[Var]) -> None:
        taken: set[str] = set()
        for var in variables:
            while var.name != "_" and self.of(var) in taken:
                self._prime(var)
            taken.add(self.of(var))

    def _prime(self, var: Var) -> None:
        self._primes[var] = self._primes.get(var, 0) + 1
        self.has_changed = True
