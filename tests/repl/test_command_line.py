"""`pq run`, `pq check` and piped input, as real processes."""

import os
import re
import select
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

import pytest
from support.endless import SPIN, TIMEOUT
from support.prompt import SAMPLES
from support.terminal import plain_environment

PQ = str(Path(sys.executable).with_name("pq"))


@pytest.fixture
def command(tmp_path):
    (tmp_path / "my teleport.pq").write_text(textwrap.dedent(SAMPLES["teleport"]))
    (tmp_path / "clone.pq").write_text("clone : Qubit -> Qubit * Qubit\nclone q = (q, q)\n")

    def run(*arguments, piped=b"", **variables):
        environment = plain_environment(**variables)
        done = subprocess.run(
            [PQ, *arguments], input=piped, capture_output=True, cwd=tmp_path, env=environment, timeout=TIMEOUT
        )
        assert b"Traceback" not in done.stderr and b"\x1b" not in done.stdout + done.stderr
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    return run


@contextmanager
def started(*arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(arguments, env=plain_environment(), **pipes, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def test_version_help_and_a_wrong_option(command):
    assert command("--version") == (0, f"pq {version('pq-kernel')}\n", "")
    assert {"run", "check", "lab", "install"} <= set(command("--help")[1].split())
    assert command("run", "clone.pq", "--fast")[0] == 2
    assert "`pq run clone.pq`" in command("clone.pq")[2]


def test_run_a_file_and_then_cells_up_to_the_first_failure(command):
    status, out, err = command("run", "my teleport.pq", "-e", ":type teleport", "-e", "6 * 7")
    assert (status, err) == (0, "") and "Qubit -> Qubit" in out and out.endswith("42 : Nat\n")
    status, out, err = command("run", "my teleport.pq", "-e", "oops", "-e", "6 * 7")
    assert status == 1 and "42" not in out and "oops" in err


def test_run_reports_a_bad_file_on_standard_error(command):
    status, out, err = command("run", "clone.pq", "-e", "1")
    assert (status, out) == (1, "") and "clone.pq, line 2" in err


def test_check_goes_through_every_file_and_runs_none(command, tmp_path):
    (tmp_path / "endless.pq").write_text("spin : Nat -> Nat\nspin n = spin n\nspin 0\n")
    assert command("check", "endless.pq") == (0, "endless.pq: ok\n", "")
    status, out, err = command("check", "clone.pq", "missing.pq", "my teleport.pq")
    assert (status, out) == (1, "my teleport.pq: ok\n")
    assert "clone.pq, line 2" in err and "missing.pq" in err


def test_a_pipe_goes_on_after_an_error_and_stops_at_quit(command):
    status, out, err = command(piped=b"f x = oops\ng x = x + 1\ng 41\n:quit\n1000\n")
    assert status == 1 and err.count("error:") == 1
    assert "42 : Nat" in out and "1000" not in out and "pq[" not in out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_pipe_reads_untidy_text(command, encoding):
    text = "-- Schrödinger\r\ndouble : Nat -> Nat\r\n\r\ndouble n =\r\n\t2\u00a0* n\r\ndouble 21"
    status, out, err = command(piped=text.encode(encoding))
    assert (status, err) == (0, "") and out.endswith("42 : Nat\n")


def test_a_pipe_of_nothing_or_of_no_text(command):
    assert command() == (0, "", "")
    status, _, err = command(piped=b"%PDF-1.7\n")
    assert status == 1 and "PDF" in err


def test_pictures_fit_the_width_and_the_encoding(command):
    cell = b"box Qubit (iterate 30 H)"
    lines = command(piped=cell, COLUMNS="40")[1].splitlines()
    assert max(map(len, lines)) <= 40 and "".join(lines).count("H") >= 30 and "─" in "".join(lines)
    assert command(piped=cell, PYTHONIOENCODING="latin-1")[1].isascii()
    assert command(piped=cell, LC_ALL="", LC_CTYPE="", LANG="C")[1].isascii()


def test_errors_are_broken_between_words_to_fit(command):
    narrow, wide = (command("check", "clone.pq", COLUMNS=columns)[2] for columns in ("60", "200"))
    assert max(map(len, narrow.splitlines())) <= 60 < max(map(len, wide.splitlines()))
    assert narrow.split() == wide.split()


def test_a_writer_that_waits_is_answered_and_a_reader_that_leaves_is_not_missed():
    with started(PQ) as process:
        os.write(process.stdin.fileno(), b"6 * 7\n")
        assert select.select([process.stdout], [], [], TIMEOUT)[0]
        assert process.stdout.readline() == b"42 : Nat\n"
        process.stdout.close()
        process.stdin.write(b"1\n")
        process.stdin.close()
        assert process.wait(TIMEOUT) == 141 and process.stderr.read() == b""


# The cell `0` leaves an interrupt that Python has dropped, and the process then waits or works.
DROPPING = """
import signal, sys
from pq_repl.cli import main
from pq_repl.console import Console
from support.endless import InterruptedAsItGoes

signal.signal(signal.SIGINT, signal.default_int_handler)
run_cell = Console.run_cell
Console.run_cell = lambda self, cell: InterruptedAsItGoes.drop_one() if cell.strip() == "0" else run_cell(self, cell)
sys.exit(main())
"""


@pytest.mark.parametrize("arguments", [[], ["run", "spin.pq", "-e", "0", "-e", "spin 0"]], ids=["piped", "run"])
def test_an_interrupt_that_python_drops_still_ends_the_command(tmp_path, arguments):
    (tmp_path / "spin.pq").write_text(SPIN)
    program = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})" + DROPPING
    with started(sys.executable, "-c", program, *arguments, cwd=tmp_path) as process:
        if not arguments:
            os.write(process.stdin.fileno(), b"0\n")
        assert process.wait(TIMEOUT) == 130 and process.stderr.read() == b"Interrupted.\n"


def test_a_first_answer_imports_nothing_heavy(command):
    _, out, err = command(piped=b"1 + 1", PYTHONPROFILEIMPORTTIME="1")
    imported = set(re.findall(r"\| +(\w+)", err))
    assert out == "2 : Nat\n" and "pq_kernel" in imported
    assert not imported & {"numpy", "cirq", "matplotlib", "stim", "prompt_toolkit", "IPython", "jupyter_client"}
