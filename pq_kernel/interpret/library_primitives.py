"""The primitives that the library is built on, each as plainly as it can be said."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import cast

from pq_kernel import core
from pq_kernel.circuit import pauli_sums
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates.gate_table import INIT1, TERM1, Gate, X, Z
from pq_kernel.circuit.ops import Apply, Controls
from pq_kernel.circuit.wires import Qubit
from pq_kernel.core import Mode, Term, Var
from pq_kernel.core.builtins import BOOL, UNIVERSE, arrow, call
from pq_kernel.interpret import gate_rules
from pq_kernel.interpret.circuit_primitives import PrimitiveCall, Result, boxed_circuit
from pq_kernel.interpret.configurations import LabelledCircuit
from pq_kernel.interpret.interpreter_errors import BoxBranches, GoesWrong
from pq_kernel.interpret.runtime_terms import (
    RunTimeConstant,
    arguments,
    as_python,
    components,
    labels_in,
    target_of,
    truth,
    with_wires,
)


def _elements(sequence: Term) -> list[Term]:
    """Of a vector or a list."""
    found = []
    while fields := arguments(sequence):
        found.append(fields[0])
        sequence = fields[1]
    return found


def _vector(type: Term, items: Sequence[Term]) -> Term:
    (empty, cons), element = cast("core.DataType", target_of(type)).constructors, arguments(type)[0]
    vector: Term = core.App(core.Ref(empty), element, Mode.FORALL)
    for length, item in enumerate(reversed(items)):
        typed = core.App(core.App(core.Ref(cons), element, Mode.FORALL), core.Lit(length), Mode.FORALL)
        vector = call(typed, item, vector)
    return vector


def _number(value: Term) -> float:
    return cast("float", as_python(value))


def _index(value: Term, items: Sequence[Term]) -> int:
    if (index := int(_number(value))) >= len(items):
        raise GoesWrong(f"the index is out of range for a vector of length {len(items)}")
    return index


def _element_at(given: PrimitiveCall) -> Result:
    items = _elements(given.values[1])
    return given.circuit, items[_index(given.values[0], items)]


class _Gaps(RunTimeConstant):
    """What `takeOut` leaves. It is applied to its own type, to that of the elements, and to those that are left."""

    def __init__(self, indices: list[int], left: int) -> None:
        super().__init__("Gapped")
        own, element = Var("type", UNIVERSE, erased=True), Var("a", UNIVERSE, erased=True)
        holder = arrow(*[core.Local(element)] * left, core.Local(own))
        self.type, self.indices = core.Pi(own, core.Pi(element, holder, Mode.FORALL), Mode.FORALL), indices


def _take_out(given: PrimitiveCall) -> Result:
    items, type = _elements(given.values[1]), given.type
    indices = [_index(each, items) for each in _elements(given.values[0])]
    if len(set(indices)) < len(indices):
        raise GoesWrong("an index is given twice")
    assert isinstance(type, core.Sigma)
    left = [item for index, item in enumerate(items) if index not in indices]
    gaps = core.App(core.Ref(_Gaps(indices, len(left))), type.body, Mode.FORALL)
    gapped = call(core.App(gaps, arguments(type.var.type)[0], Mode.FORALL), *left)
    return given.circuit, core.Pair(_vector(type.var.type, [items[index] for index in indices]), gapped)


def _put_back(given: PrimitiveCall) -> Result:
    items, indices = arguments(given.values[1]), cast("_Gaps", target_of(given.values[1])).indices
    for index, item in sorted(zip(indices, _elements(given.values[0]), strict=True), key=lambda gap: gap[0]):
        items.insert(index, item)
    return given.circuit, _vector(given.type, items)


def _normalised(given: PrimitiveCall) -> Result:
    pairs = [[_number(part) for part in components(item)] for item in _elements(given.values[0])]
    if not (length := math.hypot(*[part for pair in pairs for part in pair])):
        raise GoesWrong("the amplitudes are all 0")
    scaled = [core.Pair(core.Lit(real / length), core.Lit(imaginary / length)) for real, imaginary in pairs]
    return given.circuit, _vector(given.type, scaled)


def _hermitian(given: PrimitiveCall) -> Result:
    weights: dict[pauli_sums.PauliString, complex] = {}
    for real, imaginary, factors in [arguments(term) for term in _elements(arguments(given.values[0])[0])]:
        pairs = [components(factor) for factor in _elements(factors)]
        string = tuple([(int(_number(qubit)), cast("core.Ref", pauli).target.name[-1]) for qubit, pauli in pairs])
        if any([before[0] >= after[0] for before, after in pairwise(string)]):
            raise GoesWrong("the factors of a term are out of order")
        weights[string] = weights.get(string, 0) + complex(_number(real), _number(imaginary))
    pauli_sums.hermitian(weights)
    return given.circuit, given.values[0]


def _trotter_steps(given: PrimitiveCall) -> Result:
    if not _number(given.values[0]):
        raise GoesWrong("a Trotter circuit needs at least one step")
    return given.circuit, given.values[0]


def _oracle(given: PrimitiveCall) -> Result:
    """One controlled gate for each True in the function's table. The compiler finds a shorter circuit."""
    function, inputs, *targets = given.values
    wires = core.Pair(inputs, targets[0]) if targets else inputs
    if given.circuit.purpose == "scratch":
        return given.circuit, wires
    width, lines = len(labels_in(inputs)), tuple([Qubit(line) for line in range(len(labels_in(wires)))])
    sign, ops = Qubit(len(lines)), []
    for bits in product((False, True), repeat=width):
        controls: Controls = tuple(zip(lines, bits, strict=False))
        result = _classical(given, core.App(core.Force(function), _as_booleans(inputs, bits)))
        for position, value in enumerate(_elements(result) if targets else [result]):
            if as_python(value):
                ops.append(Apply(Gate(X if targets else Z), (lines[width + position] if targets else sign,), controls))
    if not targets:
        ops = [Apply(Gate(INIT1), (sign,)), *ops, Apply(Gate(TERM1), (sign,))]
    boxed = boxed_circuit(Box(lines, lines, ops, "oracle"), wires, wires)
    return gate_rules.apply_box(given.circuit, boxed, wires)


def _as_booleans(wires: Term, bits: Sequence[bool]) -> Term:
    return with_wires(wires, [truth(bit, core.Ref(BOOL)) for bit in bits], core.Ref(BOOL))


def _classical(given: PrimitiveCall, term: Term) -> Term:
    try:
        circuit, value = given.evaluator.evaluate(LabelledCircuit("box"), term)
        if not circuit.entries:
            return value
    except BoxBranches:
        pass
    raise GoesWrong("the function of an oracle may not touch a wire")


OF_THE_LIBRARY: dict[str, Callable[[PrimitiveCall], Result]] = {
    "at": _element_at,
    "takeOut": _take_out,
    "putBack": _put_back,
    "normalised": _normalised,
    "hermitian": _hermitian,
    "trotterSteps": _trotter_steps,
    "xorResult": _oracle,
    "negateWhere": _oracle,
}
