import io
import queue

import pytest

from pq_kernel.frontend import progress
from pq_kernel.frontend.notebook_progress import NotebookProgress
from pq_repl.terminal import Terminal, TerminalProgress


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "REDRAW_SECONDS", 0.001)


def test_a_short_run_shows_nothing(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 3600)
    published = []
    with NotebookProgress(lambda kind, _: published.append(kind)) as report:
        report("shots", 1, 4)
    assert published == []


def test_a_notebook_bar_is_updated_in_place_and_then_removed(at_once):
    published = queue.SimpleQueue()
    with NotebookProgress(lambda *message: published.put(message)) as report:
        report("a <b>", 1, 4)
        (first_kind, first), (second_kind, second) = published.get(timeout=60), published.get(timeout=60)
    assert (first_kind, second_kind) == ("display_data", "update_display_data")
    assert first["transient"] == second["transient"]
    assert 'a &lt;b&gt; <progress value="0.250">' in first["data"]["text/html"]
    assert [published.get() for _ in range(published.qsize())][-1][0] == "clear_output"


def test_a_job_id_outlasts_an_interrupt():
    published = []
    with pytest.raises(KeyboardInterrupt), NotebookProgress(lambda *message: published.append(message)) as report:
        report("job pq-17", 0, None)
        report("job pq-17", 0, None)
        raise KeyboardInterrupt
    assert published[-1][1]["data"]["text/plain"] == "job pq-17"


def test_a_log_file_gets_job_ids_and_no_bar(at_once):
    log = io.StringIO()
    with TerminalProgress(Terminal(log)) as report:
        report("shots", 1, 4)
        report("compiling for google:night-job/willow", 0, None)
        report("job pq-17", 0, None)
    assert log.getvalue() == "job pq-17\n"


@pytest.mark.parametrize("width", [20, 40, 80])
@pytest.mark.parametrize("total", [None, 10**8])
def test_the_bar_fits_the_terminal(width, total):
    line = progress.Task("running on statevector", 5 * 10**7, total, 0.0).line(width, unicode=False)
    assert len(line) < width and line.isascii()
