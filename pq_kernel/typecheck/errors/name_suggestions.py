"""Pointers for a name that is not defined: habits from other tools, and misspellings."""

from __future__ import annotations

from collections.abc import Collection

from pq_kernel.diagnostics.wording import closest, did_you_mean
from pq_kernel.typecheck.library_index import library_entry, names_starting, paper_imports

_CONTROL_FIRST = "The gate is `CNOT` here, with the control first: `let (c, t) = CNOT c t`."
_NO_CIRCUIT_OBJECT = "There is no circuit object to fill: the session is the circuit. Start with `let q = Init0 ()`."
_MEASURING = "`Meas q` gives a `Bit`, and `measure q` a `Bool` that you can branch on."
_NUMBERS = "Whole numbers are `Nat` here, and other numbers `Real`."

_POINTERS = {
    "cx cnot qnot_at controlled_not cnotgate": _CONTROL_FIRST,
    "hadamard hadamard_at h hgate": "The Hadamard gate is `H` here: `let q = H q`.",
    "qnot gate_x paulix xgate not_g": "The NOT gate is `X` here.",
    "toffoli ccnot toffoligate": "The Toffoli gate is `CCX` here, with the controls first.",
    "cswap fredkin": "The Fredkin gate is `CSWAP` here, with the control first.",
    "tgate gate_t": "The gate is `T` here, and its inverse `Tdg`.",
    "sgate gate_s": "The gate is `S` here, and its inverse `Sdg`.",
    "cp cu1 czpowgate": "The controlled phase is `CPhase angle` here.",
    "rgate": "The Fourier rotation is `CR k` here.",
    "u1": "The phase gate is `Phase angle` here.",
    "mea measure_all measurement measure_each": _MEASURING,
    "dynamic_lift": "Dynamic lifting is `dynlift` here.",
    "qinit qinit_plusminus new linequbit gridqubit namedqubit quantumregister initqubit": (
        "A new qubit is `Init0 ()` or `init False`, and `zeros n` is a vector of them."
    ),
    "qterm": "`Term0 q` and `Term1 q` end a qubit in a known state.",
    "qdiscard cdiscard": "`discard q` throws a qubit away, and `Init0 ()` makes a new one.",
    "quantumcircuit circuit cirq qiskit qc": _NO_CIRCUIT_OBJECT,
    "revert inverse adjoint dagger reverse_generic": "The inverse of a boxed circuit is `reverse c`.",
    "controlled controlled_by ctrl": "`control c` adds a control qubit to a boxed circuit.",
    "with_computed": "It is `withComputed` here.",
    "print print_generic draw show": "A value is shown when you type it, and `:draw` draws a circuit.",
    "run simulate execute simulator": "Commands start with a colon: `:run`.",
    "help": "Commands start with a colon: `:help`.",
    "exit quit": "Commands start with a colon: `:quit`.",
    "int integer float double": _NUMBERS,
    "qbit": "The type is `Qubit` here.",
    "u u2 ugate u3gate": "The general gate on one qubit is `U3 theta phi lambda` here.",
    "head tail": "A pattern takes a vector apart: `let (x :: rest) = xs`. `at i xs` is the element at an index.",
    "enumerate imap mapi": "`mapIndexed f xs` gives `f` each index beside its element.",
    "for foreach loop": "A loop is `forEach (range n) (\\i -> on1 i H) qs`.",
    "paulii": "The identity is the observable `1`.",
    "!! index nth": "`at i xs` is the element at an index, and `on1 i g qs` applies a gate there.",
    "!=": "“Not equal” is `/=` here.",
    "**": "Powers are written with `^`.",
    "%": "The remainder is `mod a b`.",
}
_BY_NAME = {name: pointer for names, pointer in _POINTERS.items() for name in names.split()}


def pointer(name: str, in_scope: Collection[str]) -> str:
    if entry := library_entry(name):
        return f"It is in the standard library: `{entry.import_line}`."
    known = _BY_NAME.get(name.lower(), "") if len(name) > 1 else ""
    if known:
        return f"{known} {paper_imports(name)}".strip()
    same_letters = [other for other in in_scope if other.lower() == name.lower()]
    if same_letters:
        return f"{did_you_mean(same_letters[0])} Capital letters matter. {paper_imports(name)}".strip()
    if papers := paper_imports(name):
        return papers
    unimported = {entry.name.lower(): entry for entry in names_starting("") if entry.name not in in_scope}
    close = closest(name, in_scope) if len(name) > 2 and name.lower() not in unimported else None
    if close:
        return did_you_mean(close)
    if len(name) > 2 and (close := closest(name.lower(), unimported, likeness=0.85)):
        return f"{did_you_mean(unimported[close].name)} It needs `{unimported[close].import_line}`."
    if name[0].islower():
        return f"Bind it first with `let {name} = …`, or run the cell that defines it."
    return "`:help gates` lists the gates, and `:help` the modules." if name[0].isalpha() else ""
