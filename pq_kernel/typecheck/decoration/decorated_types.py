"""Types in which it may still be unknown whether a part has a `!`."""

from __future__ import annotations

from typing import Literal

from pq_kernel.core import Bang, DataType, Mode, Pi, Ref, Term, Var
from pq_kernel.core.builtins import TYPE, arrow, call, tensor
from pq_kernel.typecheck.normalise.semantic_values import (
    Rigid,
    Value,
    VBang,
    VPi,
    VSigma,
    as_variable,
    is_global,
    is_wire,
)
from pq_kernel.typecheck.normalise.substitution import embed, quote, substitute
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.unify.solver import Solver


class NoDecoration(Exception):
    """No choice of `!` gives the term a type."""


class Flag:
    """Whether one place in a type has a `!`. One that is `free` starts off, and is turned on if it has to be."""

    def __init__(self, on: bool = False, free: bool = False) -> None:
        self.on = on
        self.free = free
        self._implied: list[Flag] = []

    def implies(self, other: Flag) -> None:
        if self.on:
            other._turn_on()
        elif self.free:
            self._implied.append(other)

    def _turn_on(self) -> None:
        pending = [self]
        while pending:
            flag = pending.pop()
            if flag.free and not flag.on:
                flag.on = True
                pending += flag._implied


ALWAYS, NEVER = Flag(on=True), Flag()
Form = Literal["function", "pair", "data", "leaf"]


class Decorated:
    """`value` is the type without its own `!`, and only a leaf or a data type has one. A leaf is not looked into."""

    def __init__(self, form: Form, flag: Flag, parts: list[Decorated], value: Value | None = None) -> None:
        self.form = form
        self.flag = flag
        self.parts = parts
        self.value = value

    def flagged(self, flag: Flag) -> Decorated:
        return Decorated(self.form, flag, self.parts, self.value)

    @property
    def data(self) -> DataType | None:
        head = self.value.head if isinstance(self.value, Rigid) else None
        return head if isinstance(head, DataType) else None

    def is_reusable_if(self, condition: Flag) -> None:
        """A pair or a sum needs no `!` of its own: it can be copied if its parts can."""
        if self.form in ("function", "leaf"):
            condition.implies(self.flag)
        elif not self.flag.on:
            for part in self.parts:
                part.is_reusable_if(condition)


class TypeReader:
    """Turns types into decorated types, and back once the flags are settled."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.mentioned: set[Var] = set()  # by some type, so that their own types must not change
        self._stand_ins: dict[Var, Decorated] = {}

    def stand_in(self, type: Decorated) -> Value:
        """A type variable for a decorated type, to instantiate a polymorphic one with."""
        var = Var("%type", Ref(TYPE))
        self._stand_ins[var] = type
        return Rigid(var)

    def fixed(self, type: Value) -> Decorated:
        """A type that was declared, and so has just the `!` that it shows."""
        return self._read(type, free=False, free_wires=False, in_sum=False)

    def free(self, type: Value, free_wires: bool = True, in_sum: bool = False) -> Decorated:
        """A type that was inferred. Inside a sum a wire may gain a `!`, which it can only if that case never arises."""
        return self._read(type, True, free_wires, in_sum)

    def plain(self, type: Decorated) -> Decorated:
        """What forcing a value of the type gives."""
        return self.opened(type.flagged(NEVER))

    def opened(self, type: Decorated) -> Decorated:
        """A leaf may be something more, by what it stands in for or what an arm has learnt."""
        if type.form != "leaf" or type.value is None or type.flag.on or type.flag.free:
            return type
        return self.fixed(type.value)

    def _read(self, type: Value, free: bool, free_wires: bool, in_sum: bool) -> Decorated:
        solver, type = self.solver, self.solver.force(type)

        def part(value: Value, in_sum: bool = in_sum) -> Decorated:
            return self._read(value, free, free_wires, in_sum)

        if (var := as_variable(type)) and var in self._stand_ins:
            return self._stand_ins[var]
        if isinstance(type, VBang):
            inner = solver.force(type.type)
            if isinstance(inner, VBang) or as_variable(inner) in self._stand_ins:  # it may have a `!` of its own
                return Decorated("leaf", ALWAYS, [], inner)
            return part(inner).flagged(ALWAYS)
        if isinstance(type, VPi | VSigma) and (second := self._independent(type)):
            if isinstance(type, VPi):
                return Decorated("function", Flag(free=free), [part(type.domain, False), part(second, False)])
            return Decorated("pair", NEVER, [part(type.domain), part(second)])
        if isinstance(type, Rigid) and (count := self._type_parameters(type)):
            is_sum = isinstance(type.head, DataType) and type.head.sort == "data"
            return Decorated("data", NEVER, [part(argument, is_sum) for argument in type.arguments[:count]], type)
        self.mentioned.update(free_variables(quote(type)))
        is_free = free and (isinstance(type, VPi) or (free_wires and in_sum and is_wire(type)))
        return Decorated("leaf", Flag(free=is_free), [], type)

    def _independent(self, binder: VPi | VSigma) -> Value | None:
        """The result of a plain function, or the second part of a plain pair."""
        if isinstance(binder, VPi) and binder.mode is not Mode.EXPLICIT:
            return None
        var, second = self.solver.open(binder)
        return None if binder.term.dependent and var in free_variables(quote(second)) else second

    def _type_parameters(self, type: Rigid) -> int:
        """How many of a data type's first arguments are types."""
        data, count = type.head, 0
        if not isinstance(data, DataType) or data.sort not in ("data", "simple"):
            return 0
        kind = data.type
        while count < data.parameters and isinstance(kind, Pi) and is_global(self.solver.eval(kind.var.type), TYPE):
            kind, count = kind.body, count + 1
        return count

    def written(self, type: Decorated) -> Term:
        parts = [self.written(part) for part in type.parts]
        if type.form == "leaf":
            assert type.value is not None
            plain = self.without_stand_ins(type.value)
        elif isinstance(type.value, Rigid):
            others = [self.without_stand_ins(argument) for argument in type.value.arguments[len(parts) :]]
            plain = call(embed(Rigid(type.value.head)), *parts, *others)
        else:
            plain = arrow(*parts) if type.form == "function" else tensor(*parts)
        return Bang(plain) if type.flag.on else plain

    def without_stand_ins(self, type: Value) -> Term:
        term = quote(type)
        used = {var: self._stand_ins[var] for var in free_variables(term) if var in self._stand_ins}
        return substitute(term, {var: self.written(part) for var, part in used.items()}) if used else term

    def same(self, one: Decorated, other: Decorated) -> bool:
        return self.solver.same(self.solver.eval(self.written(one)), self.solver.eval(self.written(other)))
