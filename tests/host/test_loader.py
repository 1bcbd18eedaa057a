import sys
import threading

import pytest
from support.endless import TIMEOUT

from pq_kernel.host import loader


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Writes the module `slow_library`, which nobody has loaded yet."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(loader, "_imports", {})
    yield (tmp_path / "slow_library.py").write_text
    sys.modules.pop("slow_library", None)


def test_an_interrupt_stops_the_waiting_but_not_the_import(module, monkeypatch, interruptible):
    release, runs = threading.Event(), []
    monkeypatch.setattr(sys, "slow_library_hooks", (release, runs), raising=False)
    module(
        "import _thread, sys\n"
        "release, runs = sys.slow_library_hooks\n"
        "runs.append(1)\n"
        "_thread.interrupt_main()\n"
        f"release.wait({TIMEOUT})\n"
        "answer = 42\n"
    )
    try:
        with pytest.raises(KeyboardInterrupt):
            loader.load("slow_library")
        assert not loader.is_loaded("slow_library")
    finally:
        release.set()  # or every later import through the loader would wait for this one
    assert loader.load("slow_library").answer == 42
    assert runs == [1]


def test_a_failed_import_is_raised_and_can_be_tried_again(module):
    module("raise ImportError('no wheel')")
    with pytest.raises(ImportError, match="no wheel"):
        loader.load("slow_library")
    module("answer = 42")
    assert loader.load("slow_library").answer == 42
