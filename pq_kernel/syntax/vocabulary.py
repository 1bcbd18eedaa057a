"""The words that editors colour, for the Pygments lexer and the JupyterLab extension alike."""

from __future__ import annotations

from pq_kernel.circuit.gates.gate_table import TABLE

BIT_LOGIC = ("BInit0", "BInit1", "BNot", "BAnd", "BOr", "BXor", "BCopy")  # gates to a user, and defined in the prelude
GATES = frozenset({*TABLE, *BIT_LOGIC})
# This package cannot see the prelude, so a test checks that it has these names.
TYPES = frozenset(
    {"Qubit", "Bit", "Unit", "Void", "Bool", "Nat", "Real", "Type", "Circ", "QChan", "Vec", "List", "Maybe", "Either"}
    | {"Simple", "Parameter", "Eq", "Ord", "Num", "Monad"}
)
# What passes between a program and its circuit. The last line is for .dpq files.
CIRCUIT_PRIMITIVES = frozenset(
    {"box", "boxChan", "existsBox", "unbox", "apply", "reverse", "control", "controlBit", "withComputed"}
    | {"dynlift", "measure", "discard", "lift", "force"}
    | {"controlled", "revert", "runCirc"}
)
# The commands, and their prefixes, that take the rest of the line as a path.
PATH_COMMANDS = frozenset({"l", "lo", "loa", "load", "sa", "sav", "save"})
