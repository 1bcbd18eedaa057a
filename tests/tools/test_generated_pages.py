"""The page of error codes and the Python reference are made from the source."""

import re
import runpy
from pathlib import Path

import pytest

from pq_kernel import PQError, Session

ROOT = Path(__file__).parents[2]


def tool(name):
    return runpy.run_path(str(ROOT / "tools" / f"{name}.py"))


@pytest.mark.parametrize("name", ["error_page", "python_page"])
def test_the_page_is_current(name):
    script = tool(name)
    assert script["PAGE"].read_text("utf-8") == script[name](), f"run `python tools/{name}.py`"


def test_every_code_has_a_row_with_words():
    rows = re.findall(r"^\| `([\w.-]+)` \| .*[a-z].* \| .*\|$", tool("error_page")["PAGE"].read_text("utf-8"), re.M)
    assert sorted(rows) == (ROOT / "tests" / "diagnostics" / "codes.txt").read_text("utf-8").split()


def test_the_reference_has_every_method_of_a_session_and_nothing_that_is_not_there():
    script, session = tool("python_page"), Session()
    with pytest.raises(PQError) as failure:
        session.execute("H True")
    state, run = session.state("Init0 ()"), session.run("Init0 ()")
    session.execute('import "observables"')
    examples = [session, failure.value, failure.value.labels[0].span, session.execute("1")[0], session.circuit("H")]
    examples += [session.probabilities("True"), run, *run.counts, state, *state.branches, session.analyse("1")]
    examples += [session.expectation("Init0 ()", "pauliZ 0"), session.status(), session.complete("H", 1)]
    by_name = {type(example).__name__: example for example in examples}

    for section in script["PAGE"].read_text("utf-8").split("\n## ")[1:]:
        name = section.partition("\n")[0]
        example, listed = by_name.pop(name), set(re.findall(r"^(?:\| `|### \w+\.)(\w+)", section, re.M))
        assert listed <= set(dir(example)), name
        if example is session:
            public = {member for member in dir(session) if not member.startswith("_")}
            assert {f"Session.{member}" for member in public - listed} <= script["INTERNAL"]
    assert by_name == {}
