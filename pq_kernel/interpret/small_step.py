"""The reduction rules: (C, M) → (C', M'), with two results at a dynamic lift."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pq_kernel import core
from pq_kernel.circuit.gates.gate_spec import GateSpec
from pq_kernel.core import Term, Var, builtins
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.interpret import gate_rules, python_constants
from pq_kernel.interpret.circuit_primitives import ON_CIRCUITS, PrimitiveCall
from pq_kernel.interpret.configurations import Configuration, LabelledCircuit
from pq_kernel.interpret.evaluation_contexts import Frame, frames, name_for_result, strict_parts
from pq_kernel.interpret.interpreter_errors import BoxBranches, GoesWrong, NoReductionRule, TooMuchWork
from pq_kernel.interpret.library_primitives import OF_THE_LIBRARY
from pq_kernel.interpret.number_primitives import ON_NUMBERS, calculated
from pq_kernel.interpret.pattern_matching import matched
from pq_kernel.interpret.redexes import is_redex, rule_name
from pq_kernel.interpret.runtime_terms import UNIT, Unrolled, arguments, as_python, labels_in, spine, truth, with_wires
from pq_kernel.interpret.term_substitution import Substituter

_RULES = {**ON_CIRCUITS, **OF_THE_LIBRARY}
PRIMITIVES = {*ON_NUMBERS, *_RULES, "dynlift"}
BUDGET = 2_000_000  # parts of terms that may be visited
_WORK_OF_A_STEP = 10


class End(NamedTuple):
    """Where a branch has come to: a value, or the redex at which it goes wrong, and why."""

    configuration: Configuration
    error: str = ""


class Interpreter:
    def __init__(self, budget: int = BUDGET) -> None:
        self._budget = budget
        self._values: set[Term] = set()
        self._closed: set[Term] = set()  # the values that substitution need not look into
        self._specs: dict[core.GateDefinition, GateSpec] = {}
        self._boxes = 0
        self._is_open = False  # whether the redex may mention erased variables

    def focus(self, configuration: Configuration, within: Frame | None = None) -> tuple[Configuration, bool]:
        """The same configuration with its next redex in the hole. True if there is none left inside `within`."""
        circuit, term, context = configuration
        while True:
            self.spend(1)
            parts = [] if term in self._values else strict_parts(term)
            position = next((index for index, part in enumerate(parts) if part not in self._values), None)
            if position is not None:
                term, context = parts[position], Frame(term, position, context)
                continue
            if term not in self._values and is_redex(term):
                return Configuration(circuit, term, context), False
            self._values.add(term)
            if context is None or not context.is_open:
                self._closed.add(term)
            if context is None or context is within:
                return Configuration(circuit, term, context), True
            term, context = context.filled(term), context.outer

    def step(self, configuration: Configuration) -> list[Configuration]:
        """Contracts the redex in the hole. A lift gives the branch for False, and then the one for True."""
        circuit, redex, context = configuration
        self.spend(_WORK_OF_A_STEP + len(circuit.entries) // 100)
        self._is_open = bool(context and context.is_open)
        head = spine(redex)[0]
        if isinstance(head, core.Ref) and getattr(head.target, "operation", "") == "dynlift":
            return self._lift(configuration, self._signature(redex, head.target)[1])
        try:
            circuit, term = self._contract(circuit, redex)
        except PQError as error:  # from `circuit/`, as when a measurement is reversed
            if isinstance(error, InternalFault) or isinstance(error.diagnostic, NoReductionRule):
                raise
            raise GoesWrong(error.message) from None
        return [Configuration(circuit, term, context)]

    def ends(
        self, start: Configuration, follows: Callable[[LabelledCircuit], bool] = lambda circuit: True
    ) -> Iterator[End]:
        """Reduces the term in the hole to a value, on each branch that is followed.

        A dive down one branch takes turns with a search by levels, so that ends are found both in a very wide tree and
        in an endless one.
        """
        waiting, diving, dives = deque([start]), list[Configuration](), False
        while waiting or diving:
            dives = not dives or not waiting
            after = [(diving or waiting).pop() if dives else waiting.popleft()]
            while len(after) == 1:
                configuration, is_value = self.focus(after[0], start.context)
                try:
                    after = [] if is_value else self.step(configuration)
                except GoesWrong as error:
                    after = []
                    yield End(configuration, str(error))
                if is_value:
                    yield End(configuration)
            after = [branch for branch in after if follows(branch.circuit)]
            diving += after[:dives]
            waiting += after[dives:]

    def evaluate(self, circuit: LabelledCircuit, term: Term) -> tuple[LabelledCircuit, Term]:
        """(C, M) ⇓ (C', V), for a term that does not fork."""
        outside = Frame(core.Lam(Var("_", UNIT), term), 0, None) if self._is_open else None
        configuration, is_value = self.focus(Configuration(circuit, term, outside), outside)
        while not is_value:
            configuration, is_value = self.focus(self.step(configuration)[0], outside)
        return configuration.circuit, configuration.term

    def _contract(self, circuit: LabelledCircuit, redex: Term) -> tuple[LabelledCircuit, Term]:
        match redex:
            case core.App(function=core.Lam(var=var, body=body)):
                return circuit, self.substituted(body, {var: redex.argument})
            case core.Force(body=core.Suspend(body=body)):
                return circuit, body
            case core.Let(body=core.Drop(body=body)) if rule_name(redex) == "drop":
                return gate_rules.discard(circuit, redex.value), self.substituted(body, {redex.var: redex.value})
            case core.Let():
                return circuit, self.substituted(redex.body, {redex.var: redex.value})
            case core.LetRec():
                return circuit, self.substituted(redex.body, _unrolled(redex))
            case core.Match():
                for arm in redex.arms:
                    if (bound := matched(arm.patterns, redex.scrutinees)) is not None:
                        return circuit, self.substituted(arm.body, bound)
                raise GoesWrong("no arm fits")
            case core.NoDynLift():
                return circuit, redex.body
            case core.Shape():
                return circuit, self._shape(redex.body)
        return self._call(circuit, redex)

    def _call(self, circuit: LabelledCircuit, redex: Term) -> tuple[LabelledCircuit, Term]:
        """A global that has all its arguments."""
        head, values = spine(redex)[0], arguments(redex)
        assert isinstance(head, core.Ref)
        match target := head.target:
            case core.Definition():
                body = self._unfolded(redex, target)
                return circuit, self._shape(body) if target.silent else body
            case core.GateDefinition():
                if target not in self._specs:
                    self._specs[target] = gate_rules.spec_of(target)
                return gate_rules.apply_gate(circuit, target, self._specs[target], values)
            case core.Constant():
                return circuit, python_constants.term_of(target)
            case core.Primitive(operation=operation) if operation in ON_NUMBERS:
                result = calculated(operation, [as_python(value) for value in values])
                is_truth = isinstance(result, bool)
                return circuit, truth(bool(result), self._signature(redex, target)[1]) if is_truth else core.Lit(result)
            case core.Primitive(operation=operation) if operation in _RULES:
                types, type = self._signature(redex, target)
                return _RULES[operation](PrimitiveCall(self, circuit, values, types, type))
            case core.Constructor():  # `Z`, or `S` of a numeral
                return circuit, core.Lit(calculated("natAdd", [as_python(values[0]), 1]) if values else 0)
        raise NoReductionRule(None if target.library else head.span, target.name).error()

    def _unfolded(self, redex: Term, definition: core.Definition) -> Term:
        body, values = definition.body, {}
        for elimination in spine(redex)[1]:
            assert isinstance(body, core.Lam | core.Suspend)
            if isinstance(body, core.Lam) and isinstance(elimination, core.App):
                values[body.var] = elimination.argument
            body = body.body
        assert body is not None
        if definition.selects:  # a method goes straight to the instance's own, which has its name
            field = arguments(arguments(redex)[0])[definition.selects[1]]
            return field.body if isinstance(field, core.Suspend) else field
        return self.substituted(body, values)

    def _signature(self, redex: Term, target: core.Global) -> tuple[list[Term], Term]:
        """The types of a primitive's arguments and of its result, in this call."""
        type, types = target.type, []
        values: dict[Var, Term] = {}
        for elimination in spine(redex)[1]:
            if isinstance(type, core.Bang):
                type = type.type
                continue
            assert isinstance(type, core.Pi) and isinstance(elimination, core.App)
            if not type.mode.erased:
                types.append(self.substituted(type.var.type, values))
            values[type.var], type = elimination.argument, type.body
        return types, self.substituted(type, values)

    def _shape(self, term: Term) -> Term:
        value = self.evaluate(LabelledCircuit("scratch"), term)[1]
        wires = len(labels_in(value, closures=False))
        return with_wires(value, [UNIT] * wires, core.Ref(builtins.UNIT)) if wires else value

    def _lift(self, configuration: Configuration, booleans: Term) -> list[Configuration]:
        circuit, redex, context = configuration
        if circuit.purpose == "scratch" or any([isinstance(frame.term, core.NoDynLift) for frame in frames(context)]):
            raise GoesWrong("a type depends on this dynamic lift")
        if circuit.purpose == "box":
            raise BoxBranches
        [bit], name = labels_in(redex), name_for_result(context)
        self.spend(len(circuit.entries))
        return [
            Configuration(circuit.lifting(bit, name, outcome), truth(outcome, booleans), context)
            for outcome in (False, True)
        ]

    def substituted(self, term: Term, values: dict[Var, Term]) -> Term:
        substituter = Substituter(values, self._closed)
        result = substituter.term(term) if values else term
        self.spend(substituter.visited)
        return result

    def name_for_box(self) -> str:
        self._boxes += 1
        return f"D{self._boxes}"

    def spend(self, work: int) -> None:
        self._budget -= work
        if self._budget < 0:
            raise TooMuchWork


def _unrolled(term: core.LetRec) -> dict[Var, Term]:
    """let rec f = lift M in N → N[lift (let rec f = lift M in M) / f]"""
    suspended = [(var, value.body) for var, value in term.bindings if isinstance(value, core.Suspend)]
    return {var: Unrolled(var.name, core.LetRec(term.bindings, body)) for var, body in suspended}
