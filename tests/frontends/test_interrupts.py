import importlib
import signal
import sys
import time

import pytest

from pq_kernel.frontend.interrupts import Interrupts


def test_an_early_interrupt_waits_for_the_work_and_stops_it_once():
    ran = []
    with Interrupts() as interrupts:
        signal.raise_signal(signal.SIGINT)
        with pytest.raises(KeyboardInterrupt):
            interrupts.allow(lambda: ran.append("first"))
        interrupts.allow(lambda: ran.append("second"))
    assert ran == ["second"]


def test_a_late_interrupt_does_not_stop_the_next_cell():
    interrupts = Interrupts()
    with interrupts:
        signal.raise_signal(signal.SIGINT)
    with interrupts:
        assert interrupts.allow(lambda: "ran") == "ran"


def test_an_import_is_seen_through_before_the_interrupt(tmp_path, monkeypatch):
    (tmp_path / "slow_library.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\nwhole = True\n")
    monkeypatch.syspath_prepend(tmp_path)

    def work():
        importlib.import_module("slow_library")
        for _ in range(6000):
            time.sleep(0.01)

    with Interrupts() as interrupts, pytest.raises(KeyboardInterrupt):
        interrupts.allow(work)
    assert sys.modules.pop("slow_library").whole
