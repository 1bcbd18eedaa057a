"""Stim has no wheel for Linux on ARM, so everything but Stim itself must work without it."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from support.endless import TIMEOUT

SCRIPT = """
import sys
sys.modules["stim"] = sys.modules["qsimcirq"] = None
from pq_kernel import PQError, Session

pq = Session()
pq.execute("bell () = CNOT (H (Init0 ())) (Init0 ())\\nmend q = let (u, q) = peek q in when u X q")
run = pq.run("bell ()", seed=1)
assert run.backend == "statevector" and set(run.counts) == {"(0, 0)", "(1, 1)"}
assert pq.run("replicate 100 (Init1 ())").backend == "boolean"
assert list(pq.probabilities("mend (H (Init0 ()))")) == ["0"]
assert pq.run("replicate 12 (H (S (H (Init0 ()))))", 50, noise=0.01).backend == "statevector"
for cell in (":run bell ()", ":draw mend (H (Init0 ()))", ":set lifting sample", "let q = mend (H (Init0 ()))"):
    [output.text for output in pq.execute(cell)]

wide = "replicate 100 (H (S (H (Init0 ()))))"
for cell in (":run backend=stim bell ()", ":run backend=stim noise=0.1 bell ()", ":export stim bell ()", f":run {wide}",
             f":run noise=0.1 {wide}"):
    try:
        pq.execute(cell)
    except PQError as error:
        print(error.code, "not installed" in error.hint, "not a Clifford" in str(error))
"""


def test_other_simulators_stand_in_and_errors_say_what_is_missing():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=TIMEOUT)
    assert done.stderr == ""
    assert done.stdout.splitlines() == [
        *["backend.stim-unavailable False False"] * 3,
        *["limit.too-wide-for-simulator True False"] * 2,
    ]


@pytest.mark.parametrize(
    ("system", "machine", "wanted"),
    [("linux", "aarch64", False), ("linux", "x86_64", True), ("darwin", "arm64", True), ("win32", "AMD64", True)],
)
def test_it_is_required_only_where_it_has_a_wheel(system, machine, wanted):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    (stim,) = [each for each in map(Requirement, project["dependencies"]) if each.name == "stim"]
    assert stim.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == wanted
