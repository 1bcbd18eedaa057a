"""A bug of ours is never taken for the error that a lesson or a test expects."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support.endless import TIMEOUT

from pq_kernel.errors import InternalFault, PQError, at
from pq_kernel.session.execute import effects
from pq_kernel.source import Source, Span

# Run by a pytest of their own. Each would pass if nothing watched for faults.
WATCHED = """
import contextlib, subprocess, sys
import pytest
from pq_kernel.errors import InternalFault, PQError

def swallow():
    with contextlib.suppress(PQError):
        raise InternalFault("a wire is held twice")

@pytest.fixture
def before():
    swallow()

@pytest.fixture
def after():
    yield
    swallow()

def test_bad_swallowed():
    swallow()

def test_bad_rejected(pq, monkeypatch):
    monkeypatch.setattr("pq_kernel.session.execute.effects._extend", None)
    pq.rejects("let q = Init0 ()", "runtime")

def test_bad_in_another_process():
    broken = "import pq_repl.cli as cli; cli._dispatch = None; raise SystemExit(cli.main([]))"
    assert subprocess.run([sys.executable, "-c", broken]).returncode == 1

def test_bad_before(before):
    pass

def test_bad_after(after):
    pass

@pytest.mark.xfail
def test_bad_expected_to_fail():
    raise InternalFault("a wire is held twice")

@pytest.mark.internal_fault
def test_bad_asked_in_vain():
    pass

@pytest.mark.internal_fault
def test_good_asked():
    swallow()

def test_good_ordinary_error(pq):
    pq.rejects("1 / 0.0", "runtime")
"""


def test_a_fault_fails_any_test_that_does_not_ask_for_it(tmp_path):
    tests = Path(__file__).parent
    (tmp_path / "conftest.py").write_text((tests / "conftest.py").read_text("utf-8"))
    (tmp_path / "test_watched.py").write_text(WATCHED)
    command = [sys.executable, "-m", "pytest", "-q", "-rfE", "-o", f"pythonpath='{tests}'"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=TIMEOUT)
    failed = re.findall(r"^(?:FAILED|ERROR) test_watched.py::(\w+)", done.stdout, re.MULTILINE)
    assert sorted(failed) == sorted(re.findall(r"test_bad\w+", WATCHED)), done.stdout
    assert done.returncode == 1


def crash(*_):
    raise KeyError("q")


def report(*_):
    raise InternalFault("a wire is held twice")


def reword(*_):
    try:
        report()
    except PQError as error:
        raise PQError(error.kind, "this statement failed") from None


@pytest.mark.internal_fault
@pytest.mark.parametrize("broken", [crash, report, reword])
@pytest.mark.parametrize("command", [":expect runtime", ':expect runtime "internal fault"', ":exercise"])
def test_a_lesson_does_not_take_a_fault_for_its_mistake(pq, monkeypatch, command, broken):
    monkeypatch.setattr(effects, "_extend", broken)
    with pytest.raises(InternalFault):
        pq(f"{command}\nlet q = Init0 ()")


@pytest.mark.internal_fault
def test_a_fault_has_a_place_and_comes_back_from_a_worker():
    fault = InternalFault("a wire is held twice", at(Span(Source("f (q, q)", "cell 1"), 2, 8), "here"))
    copy = pickle.loads(pickle.dumps(fault))
    assert isinstance(copy, InternalFault) and str(copy) == str(fault)
    assert fault.message == "internal fault in pq-kernel: a wire is held twice" and "^^^^^^ here" in str(fault)
