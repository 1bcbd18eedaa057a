"""The same work at two sizes, one ten times the other."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from benchmarks import cells
from benchmarks.building import build_pq, gates_in
from benchmarks.model import Against, Gauge, Row, Side, expect
from benchmarks.sampling import SEED, expect_share
from pq_kernel import Session

ABOUT_TEN = 12
COINS = 40  # so that nearly every shot has an outcome of its own to be printed and counted


def rows(quick: bool) -> list[Row]:
    def sized(large: int) -> tuple[int, int]:
        return (large // 100, large // 1000) if quick else (large, large // 10)

    wide, narrow = (16, 5) if quick else (500, 158)
    return [
        *_rows("source", "Check one cell of", source, *sized(1_000), lambda size: f"{10 * size:,} lines"),
        *_rows("gates", "Build", build_pq, wide, narrow, lambda size: f"{gates_in(size):,} gates"),
        *_rows("run", "Build and run", run_gates, *sized(50_000), "{:,} gates".format),
        *_rows("cells", "Run and draw", session_of, *sized(2_000), "{:,} cells".format),
        *_rows("shots", f"Toss {COINS} coins for", shots_of, *sized(100_000), "{:,} shots".format),
    ]


def _rows(
    name: str, verb: str, trial: Callable[[int, Gauge], None], large: int, small: int, words: Callable[[int], str]
) -> list[Row]:
    ours = Side("pq", partial(trial, large))
    against = (Against(Side(f"{words(small)}:", partial(trial, small)), ABOUT_TEN),)
    return [
        Row(f"scale-{name}", f"{verb} {words(large)}", ours, against),
        Row(f"scale-{name}-memory", "Its peak memory", ours, against, "memory"),
    ]


def source(definitions: int, gauge: Gauge) -> None:
    session, text = Session(), "\n".join(map(cells.ten_lines, range(definitions)))
    with gauge.reading():
        session.execute(text)
    expect(session.type_of(f"teleport{definitions - 1}"), "Qubit -> Qubit", "the last definition")


def run_gates(gates: int, gauge: Gauge) -> None:
    """Equal turns that add up to a third of a circle."""
    session, shots = Session(), 1_000
    with gauge.reading():
        counts = session.run(f"iterate {gates} (Ry (2 * pi / {3 * gates})) (Init0 ())", shots, SEED).counts
    expect_share(counts.get("1", 0), sum(counts.values()), shots, 3 / 4)


def session_of(count: int, gauge: Gauge) -> None:
    """Statements and declarations by turns, each shown as in a notebook."""
    session, pairs = Session(), count // 2
    with gauge.reading():
        for number in range(1, pairs + 1):
            for cell in (cells.statement, cells.declaration):
                session.execute(cell(number), (cell, number), prepare=lambda output: output.mimebundle())
    expect(sum(session.circuit().gate_counts().values()), pairs + 2, "gates")
    expect(session.type_of(f"step{pairs}"), "Qubit -> Qubit", "the last declaration")


def shots_of(shots: int, gauge: Gauge) -> None:
    session = Session()
    with gauge.reading():
        counts = session.run(f"map H (zeros {COINS})", shots, SEED).counts
    heads = sum(count for outcome, count in counts.items() if outcome.startswith("[1"))
    expect_share(heads, sum(counts.values()), shots, 1 / 2)
