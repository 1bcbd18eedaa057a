"""Making a `StatementRun`: for a statement that binds variables, or for a term, variables or a channel to be shown."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence

from pq_kernel import core
from pq_kernel.circuit.conditions import Condition
from pq_kernel.core import Pattern, Term, Var, builtins
from pq_kernel.evaluate.branching.symbolic_nats import SYMBOLIC_NUMBERS
from pq_kernel.evaluate.codegen.code_cache import CodeCache
from pq_kernel.evaluate.frames.continuations import transparent
from pq_kernel.evaluate.ir.routines import Routine
from pq_kernel.evaluate.ir.spines import FreeVariables, first_place, spine
from pq_kernel.evaluate.program.ownership import Ownership
from pq_kernel.evaluate.program.statement_run import StatementRun
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.circuit_values import ChannelValue
from pq_kernel.evaluate.values.representation import Value, atoms, map_atoms, tuple_of, wires_of

# Each term as a function of one tuple, the variables whose values go in it, and what it takes from the session.
CompiledTerms = dict[Term, tuple[Callable[..., Value], list[Var], Ownership]]

_UNIT = core.Ref(builtins.UNIT_VALUE)


def _compiled(code_cache: CodeCache, term: Term, also: Sequence[Var] = ()) -> tuple[Callable[..., Value], list[Var]]:
    """The term as a function of one tuple, and the variables whose values go in it."""
    routine = Routine([], term, span=getattr(spine(term)[0], "span", None))
    routine.packed = True
    with code_cache.compiling():
        routine.captured = list(dict.fromkeys([*FreeVariables().of(term), *also]))
    return code_cache.link(routine), routine.captured


def binding(
    code_cache: CodeCache,
    term: Term,
    pattern: Pattern,
    bound: Sequence[Var],
    used: Sequence[Var],
    dropped: Sequence[Var],
    linear: Container[Var],
) -> StatementRun:
    """A statement. Variables that it shadows without using are discarded after it.

    Of those that it binds, only the `linear` ones may hold wires.
    """
    kept = [var for var in bound if var not in dropped]  # a wildcard is bound and dropped at once
    result: Term = _UNIT
    for var in reversed(kept):
        result = core.Pair(core.Local(var), result)
    for var in dropped:
        result = core.Drop(var, result)
    match = core.Match([term], [core.Arm([pattern], result, None)], _UNIT, getattr(spine(term)[0], "span", None))
    function, needs = _compiled(code_cache, match, used)
    takes = [*used, *[var for var in dropped if var not in bound]]
    ownership = Ownership(takes, first_place(term), kept, frozenset(var for var in kept if var not in linear))
    return StatementRun(code_cache.machine, function, _listed, needs, ownership)


def _listed(pairs: Value) -> list[Value]:
    values = []
    while pairs:
        value, pairs = pairs
        values.append(value)
    return values


def showing(
    code_cache: CodeCache, term: Term, given: Mapping[Var, Value] | None = None, compiled: CompiledTerms | None = None
) -> StatementRun:
    """`given` has the values of variables that no statement binds."""
    given, compiled = given or {}, {} if compiled is None else compiled
    if term not in compiled:
        function, needs = _compiled(code_cache, term)
        with code_cache.compiling():
            takes = FreeVariables(in_types=False).of(term) if needs else []
        compiled[term] = function, needs, Ownership([var for var in takes if var not in given], first_place(term))
    function, needs, ownership = compiled[term]
    if not given:
        return _showing(code_cache.machine, function, needs, ownership)
    earlier = [var for var in needs if var not in given]

    @transparent
    def action(values: tuple[Value, ...]) -> Value:
        known = {**given, **dict(zip(earlier, values, strict=True))}
        return function(tuple([known[var] for var in needs]))

    return _showing(code_cache.machine, action, earlier, ownership)


def showing_variables(code_cache: CodeCache, variables: Sequence[Var]) -> StatementRun:
    """Shows the variables as a tuple."""
    return _showing(code_cache.machine, tuple_of, variables, Ownership(variables))


def running(code_cache: CodeCache, channel: ChannelValue) -> StatementRun:
    ownership = Ownership((), channel.place, inputs=wires_of(channel.input))
    return _showing(code_cache.machine, transparent(lambda _: channel.forced()(channel.input)), (), ownership)


def _showing(
    machine: Machine, action: Callable[[Value], Value], needs: Sequence[Var], ownership: Ownership
) -> StatementRun:
    return StatementRun(machine, action, lambda value: _printable(machine, value), needs, ownership)


def _printable(machine: Machine, value: Value) -> Value:
    """A leaf can show a Bool that depends on lifts, but for a number that does the circuit has to fork."""
    if not any(isinstance(atom, (Condition, *SYMBOLIC_NUMBERS)) for atom in atoms(value)):
        return value
    value = map_atoms(value, lambda atom: machine.concrete(atom) if type(atom) in SYMBOLIC_NUMBERS else atom)
    knowledge = machine.path.knowledge
    return map_atoms(value, lambda atom: knowledge.simplified(atom) if type(atom) is Condition else atom)
