"""The cells of long sessions. No two cells that declare anything have the same text."""

from __future__ import annotations

from benchmarks.model import program

_TELEPORT = program("teleport.pq")
_STATEMENTS = ("let a = H a", "let (a, b) = CNOT a b", "let b = T b", "let (b, c) = CZ b c", "let c = Ry 0.5 c")


def ten_lines(number: int) -> str:
    return _TELEPORT.replace("teleport", f"teleport{number}")


def statement(number: int) -> str:
    """Cell `number`, from 1, of a session that builds a circuit on three qubits a gate at a time."""
    return _STATEMENTS[number % len(_STATEMENTS)] if number > 1 else "let (a, b, c) = (Init0 (), Init0 (), Init0 ())"


def declaration(number: int) -> str:
    """Cell `number`, from 1, of a session in which each function calls the one before."""
    earlier = f"step{number - 1}" if number > 1 else "X"
    return f"step{number} : Qubit -> Qubit\nstep{number} q = H ({earlier} q)"
