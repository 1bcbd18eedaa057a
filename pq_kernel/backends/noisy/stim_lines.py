"""Clifford gates and Pauli channels in Stim's own language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from math import isclose

from pq_kernel.backends.engine.instructions import Guard
from pq_kernel.backends.noisy.noise_channel import Channel
from pq_kernel.backends.noisy.noisy_ops import Evolve, NoisyOp
from pq_kernel.backends.simulators.operators import GateOperator
from pq_kernel.host.loader import load

# Every version of Stim knows these. Any other Clifford gate is written as several of them.
_GATES = "I X Y Z H S S_DAG SQRT_X SQRT_X_DAG SQRT_Y SQRT_Y_DAG CX CY CZ SWAP ISWAP ISWAP_DAG"


class StimLines:
    """Keeps each gate's and channel's lines, with a field for each of its qubits."""

    def __init__(self) -> None:
        self._known: dict[GateOperator | Channel, str] = {}

    def of(self, action: GateOperator | Channel, places: Sequence[int]) -> str:
        return self._pattern(action).format(*places)

    def pauli(self, operator: GateOperator) -> str | None:
        """The gate as a letter for each qubit, if it is a product of Pauli gates."""
        if operator.width == 1:
            name = self._pattern(operator).removesuffix(" {0}")
            return name if name in ("I", "X", "Y", "Z") else None
        assert operator.tableau is not None
        try:
            return "".join(["IXYZ"[letter] for letter in operator.tableau.to_pauli_string()])
        except ValueError:
            return None

    def _pattern(self, action: GateOperator | Channel) -> str:
        pattern = self._known.get(action)
        if pattern is None:
            lines = _channel_lines(action) if isinstance(action, Channel) else _gate_lines(action)
            pattern = self._known[action] = "\n".join(lines)
        return pattern


def stim_can_run(action: GateOperator | Channel) -> bool:
    return (action.paulis if isinstance(action, Channel) else action.tableau) is not None


def parts_shots(guard: Guard, ops: Sequence[NoisyOp], lines: StimLines) -> bool:
    """Whether the run holds a conditional gate that is not a Pauli gate."""
    gates = () if guard.always else [op.action for op in ops if isinstance(op, Evolve)]
    return any([not isinstance(gate, Channel) and lines.pauli(gate) is None for gate in gates])


def _line(name: str, qubits: Iterable[int]) -> str:
    return " ".join([name, *[f"{{{qubit}}}" for qubit in qubits]])


@cache
def _names() -> dict[str, str]:
    return {str(load("stim").Tableau.from_named_gate(name)): name for name in _GATES.split()}


def _gate_lines(operator: GateOperator) -> list[str]:
    assert operator.tableau is not None
    if name := _names().get(str(operator.tableau)):
        return [_line(name, range(operator.width))]
    return [_line(part.name, [t.value for t in part.targets_copy()]) for part in operator.tableau.to_circuit()]


def _channel_lines(channel: Channel) -> list[str]:
    errors, width = channel.paulis, channel.width
    assert errors is not None
    total = min(sum(errors.values()), 1.0)
    if width == 1 and len(errors) == 1:
        return [_line(f"{next(iter(errors))}_ERROR({total:.15g})", (0,))]
    if width <= 2 and errors:
        chances = [errors.get("".join(name), 0.0) for name in product("IXYZ", repeat=width)][1:]
        if all([isclose(chance, chances[0], rel_tol=1e-12) for chance in chances]):
            return [_line(f"DEPOLARIZE{width}({total:.15g})", range(width))]
        return [_line(f"PAULI_CHANNEL_{width}({', '.join([f'{chance:.15g}' for chance in chances])})", range(width))]
    lines: list[str] = []
    left = 1.0  # the probability that none of the earlier errors has happened
    for name, chance in errors.items():
        targets = " ".join([f"{letter}{{{qubit}}}" for qubit, letter in enumerate(name) if letter != "I"])
        lines.append(f"{'ELSE_CORRELATED_ERROR' if lines else 'E'}({chance / max(left, chance):.15g}) {targets}")
        left -= chance
    return lines
