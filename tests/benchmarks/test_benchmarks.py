"""The benchmark programs still run and give right answers. No time is judged."""

import subprocess
import sys
from pathlib import Path

import pytest
from support.endless import TIMEOUT

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT))

from benchmarks import __main__ as command  # noqa: E402
from benchmarks import report, sampling  # noqa: E402
from benchmarks.measuring import repetition  # noqa: E402
from benchmarks.model import Against, Gauge, Quoted, Row, Side, WrongResult, program  # noqa: E402
from benchmarks.rows import all_rows  # noqa: E402

# Rows that measure another row's programs again are left out.
ROWS = [row for row in all_rows(quick=True) if row.quantity == "time" and row.name != "dpq-hex"]


@pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need a POSIX system")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_every_installed_side_gives_the_right_result(row, tmp_path):
    if row.unavailable:
        pytest.skip(row.unavailable)
    for side in [row.ours] if row.name.startswith(("cell", "scale")) else row.sides:
        if not side.missing:
            assert repetition(side, row.quantity, tmp_path) > 0


@pytest.mark.parametrize("correction", ["X b", "Z b"])
def test_a_teleportation_without_a_correction_is_caught(correction, tmp_path, monkeypatch):
    monkeypatch.setattr(sampling, "program", lambda name: program(name).replace(f"then {correction}", "then b"))
    with pytest.raises(WrongResult):
        sampling.relay_pq(1, 10_000, Gauge("time", tmp_path))


def test_the_table_judges_medians_against_each_bound():
    ours, peer, absent = Side("pq", print), Side("peer", print), Side("absent", print, ("no_such_module",))
    against = (Against(peer, 1 / 3), Against(Quoted("quoted", 0.1), 1.5), Against(absent, 1))
    lines = report.lines(Row("row", "Work", ours, against), {ours: [0.1, 0.2, 9.0], peer: [0.8]}, judged=True)
    assert list(map(str, lines)) == [
        "| `row` | Work | 200 ms ±50% | peer 800 ms | 1/4 | ≤ 1/3 | yes |",
        "|  |  |  | quoted 100 ms | 2 | ≤ 1.5 | NO |",
        "|  |  |  | absent: skipped, not installed |  |  |  |",
    ]


def test_a_row_without_its_peer_is_skipped(monkeypatch, capsys):
    row = Row("row", "Work", Side("pq", print), (Against(Side("absent", print, ("no_such_module",)), 1),))
    monkeypatch.setattr(command, "all_rows", lambda quick: [row])
    assert command.main([]) == 0
    assert "skipped: needs no_such_module" in capsys.readouterr().out


def test_the_command_runs_the_chosen_rows():
    arguments = [sys.executable, "-m", "benchmarks", "--quick", "scale-source"]
    output = subprocess.run(
        arguments, cwd=ROOT, capture_output=True, encoding="utf-8", check=True, timeout=2 * TIMEOUT
    ).stdout
    assert [line.split("`")[1] for line in output.splitlines() if "`" in line] == [
        "scale-source",
        "scale-source-memory",
    ]
