"""The one place that tells the kinds of operation apart for code that has to handle each of them.

Such code subclasses `OpVisitor`. A new kind of operation fails the type check at `assert_never` here, and once it has
an abstract method, at every visitor that lacks one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar, assert_never

from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift, Op

T = TypeVar("T")


class BoxVisitor(ABC, Generic[T]):
    """Handles the operations that a box or a conditional can hold."""

    __slots__ = ()

    @abstractmethod
    def on_gate(self, op: Apply) -> T: ...

    @abstractmethod
    def on_call(self, op: Call) -> T: ...

    def visit(self, op: Apply | Call) -> T:
        if isinstance(op, Apply):
            return self.on_gate(op)
        if isinstance(op, Call):
            return self.on_call(op)
        assert_never(op)


class OpVisitor(BoxVisitor[T]):
    """Handles every operation. It is for `on_call` and `on_conditional` to go inside, or not."""

    __slots__ = ()

    @abstractmethod
    def on_lift(self, op: DynLift) -> T: ...

    @abstractmethod
    def on_conditional(self, op: Conditional) -> T: ...

    def visit(self, op: Op) -> T:
        if isinstance(op, Apply):
            return self.on_gate(op)
        if isinstance(op, Call):
            return self.on_call(op)
        if isinstance(op, DynLift):
            return self.on_lift(op)
        if isinstance(op, Conditional):
            return self.on_conditional(op)
        assert_never(op)

    def visit_all(self, ops: Iterable[Op]) -> None:
        """Visits each in turn. A gate, which nearly every operation is, costs a single call."""
        on_gate = self.on_gate
        for op in ops:
            if type(op) is Apply:
                on_gate(op)
            else:
                self.visit(op)
