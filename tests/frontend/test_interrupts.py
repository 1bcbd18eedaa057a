import importlib
import queue
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from support.endless import TIMEOUT, InterruptedAsItGoes

from pq_kernel import Session
from pq_kernel.frontend import preloading
from pq_kernel.frontend.cell_runner import CellRunner
from pq_kernel.host import loader
from pq_kernel.host.interrupts import Interrupts, interruptibly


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


def test_an_interrupt_that_python_drops_in_a_finalizer_still_stops_the_work(monkeypatch):
    class Garbage:
        def __init__(self, last_act):
            self.last_act = last_act

        def __del__(self):
            self.last_act()

    def work():
        Garbage(lambda: 1 / 0)
        Garbage(lambda: signal.raise_signal(signal.SIGINT))
        for _ in range(6000):
            time.sleep(0.01)

    reported = []
    monkeypatch.setattr(sys, "unraisablehook", lambda unraisable: reported.append(unraisable.exc_type))
    with Interrupts() as interrupts, pytest.raises(KeyboardInterrupt):
        interrupts.allow(work)
    assert reported == [ZeroDivisionError]


def test_an_interrupt_while_drawing_undoes_the_cell():
    session, runner = Session(), CellRunner(interactive=False)
    with runner.interrupts, pytest.raises(KeyboardInterrupt):
        runner.run(partial(session.execute, "let q = Init0 ()"), lambda _: signal.raise_signal(signal.SIGINT))
    assert session.context() == {}


def test_a_cell_calls_off_the_warming_or_waits_for_it(monkeypatch):
    calls = queue.SimpleQueue()
    monkeypatch.setattr(loader, "is_loaded", lambda: False)
    monkeypatch.setattr(loader, "preload", lambda: calls.put("start"))
    monkeypatch.setattr(loader, "load_cirq", lambda: calls.put("wait"))
    session, runner = Session(), CellRunner(interactive=True)

    monkeypatch.setattr(preloading, "IDLE_SECONDS", 3600)
    runner.run(partial(session.execute, "box Qubit H"), str)
    monkeypatch.setattr(preloading, "IDLE_SECONDS", 0)
    runner.run(partial(session.execute, "box Qubit H"), str)
    assert calls.get(timeout=TIMEOUT) == "start"
    runner.run(partial(session.execute, "1"), str)
    assert calls.get_nowait() == "wait" and calls.empty()


def test_a_module_that_waits_for_a_large_library_can_be_interrupted(tmp_path, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(sys, "released", released, raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    large = "import signal, sys, threading\nsignal.pthread_kill(threading.main_thread().ident, signal.SIGINT)\n"
    (tmp_path / "large_library.py").write_text(large + f"sys.released.wait({TIMEOUT})\n")
    (tmp_path / "its_user.py").write_text("from pq_kernel.host.loader import load\nload('large_library')\n")
    try:
        with Interrupts() as interrupts, pytest.raises(KeyboardInterrupt):
            interrupts.allow(lambda: importlib.import_module("its_user"))
        assert not loader.is_loaded("large_library")
    finally:
        released.set()  # or every later import through the loader would wait for this one
    assert importlib.import_module("its_user")


def test_an_interrupt_that_is_dropped_at_the_very_end_is_not_lost(interruptible):
    with pytest.raises(KeyboardInterrupt):
        interruptibly(InterruptedAsItGoes.drop_one)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_work_that_an_import_asks_for_can_be_interrupted(tmp_path, monkeypatch, interruptible):
    (tmp_path / "a_notebook.py").write_text(
        "import signal\nfrom pq_kernel.host.interrupts import interruptibly\n"
        "interruptibly(lambda: signal.raise_signal(signal.SIGINT) or 1 / 0)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        importlib.import_module("a_notebook")


def test_signals_are_left_alone_in_another_thread_and_where_they_are_ignored(interruptible):
    def handler():
        return interruptibly(lambda: signal.getsignal(signal.SIGINT))

    with ThreadPoolExecutor() as pool:
        assert pool.submit(handler).result(TIMEOUT) is signal.default_int_handler
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    assert handler() is signal.SIG_IGN
