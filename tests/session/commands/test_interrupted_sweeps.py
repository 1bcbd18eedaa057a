"""Ctrl-C in the middle of a plot, a search or a sweep."""

import math
import signal
from functools import partial

import pytest

from pq_kernel.host.interrupts import Interrupts

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer of CPU time")

LONG = "iterate 2000 (\\qs -> qs |> map (Ry t) |> forEach (range 17) (\\i -> on2 i (i + 1) CZ)) (zeros 18)"


@pytest.mark.parametrize(
    "work",
    [
        lambda session: session.execute(f"lost = 1\n:plot t=0..1 :probs {LONG}"),
        lambda session: session.execute(f"lost = 1\n:minimize t=1 :observe (pauliZ 0, {LONG})"),
        lambda session: session.execute(f"lost = 1\nt = 0.5\n:observe shots=10 (pauliZ 0, {LONG})"),
        lambda session: session.sweep(LONG, {"t": [0.1, 0.2, 0.3]}, observable="pauliZ 0"),
    ],
    ids=["plot", "minimize", "observe", "sweep"],
)
def test_an_interrupt_stops_the_work_and_loses_nothing(pq, work):
    pq('import "observables"\n:minimize t=1 :observe (pauliZ 0, Ry t (Init0 ()))')  # so that no import is cut short
    alarms = iter([partial(signal.raise_signal, signal.SIGINT)])
    give_up = partial(pytest.fail, "the interrupt was lost")  # or the work would go on for hours
    handler = signal.signal(signal.SIGVTALRM, lambda *_: next(alarms, give_up)())
    try:
        with Interrupts() as interrupts, pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.3, 30)
            interrupts.allow(lambda: work(pq.session))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
    pq.rejects("lost", "scope")
    assert pq.session.sweep("Ry t (Init0 ())", {"t": [1.0]}, observable="pauliZ 0") == pytest.approx([math.cos(1)])
