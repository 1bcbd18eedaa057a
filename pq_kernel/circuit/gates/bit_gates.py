"""The steps that logic on bit wires is made of. Programs reach them through the prelude's `BAnd` and its kin.

Each is an X on one bit under other bits, or starts or ends a bit, so a back end needs no new kind of operation. `BAnd`
starts a bit, flips it where both its inputs are 1, and drops the inputs.
"""

from __future__ import annotations

from pq_kernel.circuit.gates.gate_spec import Gate, GateSpec, Meaning
from pq_kernel.circuit.gates.gate_table import BIT, X


def _flip(name: str, label: str, *signs: bool) -> GateSpec:
    """Flips its last bit where those before it have these values."""
    controls = tuple(enumerate(signs))
    return GateSpec(
        name,
        BIT * (len(signs) + 1),
        undone_by="itself",
        defined=lambda: Meaning(Gate(X), (len(signs),), controls),
        label=lambda: label,
        is_bit_logic=True,
    )


def _start(value: bool, label: str) -> GateSpec:
    name = f"BInit{value:d}"
    return GateSpec(name, (), BIT, role="init", symbol="init", value=value, label=lambda: label, is_bit_logic=True)


BIT_NOT, BIT_XOR = _flip("BNot", "NOT"), _flip("BXor", "XOR", True)
BIT_ZERO = _start(False, "0")
# Unlike `Discard`, this may stand under `controlBit`.
BIT_DROP = GateSpec("Discard", BIT, (), role="discard", symbol="discard", is_bit_logic=True)

# By the names that the prelude has for them. The start of a gate's output is drawn with no value.
BIT_STEPS = {
    "zeroBit": BIT_ZERO,
    "oneBit": _start(True, "1"),
    "outputZero": _start(False, ""),
    "outputOne": _start(True, ""),
    "flipBit": BIT_NOT,
    "xorIntoBit": BIT_XOR,
    "copyIntoBit": _flip("BCopy", "COPY", True),
    "andIntoBit": _flip("BAnd", "AND", True, True),
    "norIntoBit": _flip("BOr", "OR", False, False),
    "dropBit": BIT_DROP,
}
