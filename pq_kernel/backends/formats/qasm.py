"""Writing OpenQASM 3. Cirq's own writer drops the condition from all but the first line of a longer gate."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from pq_kernel.backends.formats.listing import FlatOp, Listing
from pq_kernel.backends.formats.readout import ComputedBit, Piece
from pq_kernel.backends.formats.synthesis import standard_ops
from pq_kernel.circuit.condition_text import condition_text
from pq_kernel.circuit.conditions import Condition, Literals
from pq_kernel.circuit.gates.gate_spec import angle_text
from pq_kernel.circuit.gates.gate_table import RX, RY, RZ, Gate, X, Z

_CONTROLLED = {"cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz", "cswap", "ccx"}  # in stdgates.inc
_MOST_ENDINGS_SHOWN = 16
_NEARLY_A_TURN = 6.0  # a reader with few bits may round anything larger up to 2π


def write(listing: Listing) -> str:
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    if listing.qubits:
        lines.append(f"qubit[{listing.qubits}] q;")
    if listing.bit_names:
        lines.append(f"bit[{len(listing.bit_names)}] c;")
    lines += _blocks(_within_one_turn(standard_ops(listing.ops)), listing.bit_names)
    if listing.readout.bits and len(listing.readout.endings) <= _MOST_ENDINGS_SHOWN:
        lines += _results(listing)
    return "\n".join(lines) + "\n"


def _within_one_turn(ops: Iterable[FlatOp]) -> Iterator[FlatOp]:
    """OpenQASM takes angles modulo 2π, but a rotation by 2π is -1, which a control reveals.

    So whole turns are taken out of a controlled rotation, and an odd number of them becomes a Z on its controls.
    """
    for op in ops:
        if not _is_controlled_rotation(op) or abs(angle := op.gate.parameters[0]) < _NEARLY_A_TURN:
            yield op
            continue
        half = math.atan2(math.sin(angle / 2), math.cos(angle / 2))  # `%` would drift on a large angle
        is_odd = abs(half) > math.pi / 2
        yield op._replace(gate=Gate(op.gate.spec, (2 * (half - is_odd * math.copysign(math.pi, half)),)))
        if is_odd:
            *others, (last, on) = op.controls
            flips = [] if on else [FlatOp("gate", (last,), op.guard, Gate(X))]
            yield from (*flips, FlatOp("gate", (last,), op.guard, Gate(Z), tuple(others)), *flips)


def _is_controlled_rotation(op: FlatOp) -> bool:
    return bool(op.controls) and op.gate.spec in (RX, RY, RZ)


def _blocks(ops: Iterable[FlatOp], names: dict[int, str]) -> Iterator[str]:
    """Each bit of a guard is an `if` of its own: that is the form of condition that every reader accepts."""
    opened: list[tuple[int, bool]] = []
    for op in ops:
        guard = op.guard
        shared = 0
        while shared < min(len(opened), len(guard)) and opened[shared] == guard[shared]:
            shared += 1
        while len(opened) > shared:
            bit, value = opened.pop()
            if len(opened) == shared and value and guard[shared : shared + 1] == ((bit, False),):
                yield "  " * shared + "} else {"
                opened.append((bit, False))
                break
            yield "  " * len(opened) + "}"
        for bit, value in guard[len(opened) :]:
            yield "  " * len(opened) + f"if ({_test(bit, value)}) {{"
            opened.append((bit, value))
        yield "  " * len(opened) + _statement(op, names)
    for depth in reversed(range(len(opened))):
        yield "  " * depth + "}"


def _test(bit: int, value: bool) -> str:
    return f"{'' if value else '!'}c[{bit}]"


def _statement(op: FlatOp, names: dict[int, str]) -> str:
    operands = ", ".join(f"q[{qubit}]" for qubit in op.operands)
    if op.kind == "reset":
        return f"reset {operands};"
    if op.kind == "measure":
        return f"c[{op.bit}] = measure {operands};" + (f"  // {names[op.bit]}" if names[op.bit] else "")
    if _is_controlled_rotation(op) and op.gate.parameters[0] < 0:  # modulo 2π, it would gain a whole turn
        return f"inv @ {_statement(op._replace(gate=op.gate.inverse()), names)}"
    angles = f"({', '.join(map(_angle, op.gate.parameters))})" if op.gate.parameters else ""
    return f"{_gate_name(op.gate.spec.qasm, op.controls)}{angles} {operands};"


def _gate_name(name: str, controls: Literals) -> str:
    if not controls:
        return name
    if all(on for _, on in controls):
        standard = "c" * len(controls) + name
        if standard in _CONTROLLED:
            return standard
        return f"ctrl({len(controls)}) @ {name}" if len(controls) > 1 else f"ctrl @ {name}"
    return "".join("ctrl @ " if on else "negctrl @ " for _, on in controls) + name


def _angle(angle: float) -> str:
    """A multiple of pi where that reads back as exactly the same number."""
    multiple, is_pi, divisor = angle_text(angle).partition("π")
    if is_pi:
        times = int({"": "1", "-": "-1"}.get(multiple, multiple))
        if times * math.pi / int(divisor[1:] or 1) == angle:
            return f"{multiple}{'*' if abs(times) != 1 else ''}pi{divisor}"
    return repr(float(angle))


def _results(listing: Listing) -> Iterator[str]:
    names = {bit: f"c[{bit}]" for bit in listing.bit_names}

    def shown(piece: Piece) -> str:
        piece = piece.condition if isinstance(piece, ComputedBit) else piece
        if isinstance(piece, Condition):
            return condition_text(piece, names)
        return names[piece] if isinstance(piece, int) else piece.replace("\n", " ")

    for guard, pieces, _ in listing.readout.endings:
        where = " where " + " && ".join(_test(*literal) for literal in guard) if guard else ""
        yield f"// result{where}: {''.join(map(shown, pieces))}"
