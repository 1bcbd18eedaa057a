"""The real kernel, through jupyter_client."""

import random
import re
import time
from xml.etree import ElementTree

import jupyter_kernel_test
import pytest
from jupyter_kernel_test.msgspec_v5 import validate_message
from support.endless import LONG_RUN, SPIN, TIMEOUT, TOSSES
from support.kernel import KERNEL_NAME, registered_kernel, running_kernel
from support.prompt import SAMPLES


@pytest.fixture(scope="module", autouse=True)
def registered(tmp_path_factory):
    with registered_kernel(tmp_path_factory.mktemp("jupyter")):
        yield


@pytest.fixture(scope="module")
def shared_kernel(registered, tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    for name in ("random.py", "stim.py"):  # a student's own files must not be taken for libraries
        (folder / name).write_text("raise RuntimeError('imported from the folder of the notebook')")
    with running_kernel(cwd=folder) as kernel:
        yield kernel


@pytest.fixture
def kernel(shared_kernel):
    assert shared_kernel.run(":reset").status == "ok"
    return shared_kernel


def plain(traceback):
    return re.sub(r"\x1b\[[\d;]*m", "", "\n".join(traceback))


class TestProtocol(jupyter_kernel_test.KernelTests):
    kernel_name = KERNEL_NAME
    language_name = "proto-quipper"
    file_extension = ".pq"
    completion_samples = [{"text": "withComp", "matches": {"withComputed"}}]
    complete_code_samples = ["1 + 1", "f x = x", ":help"]
    incomplete_code_samples = ["f x =", "f : Nat -> Nat", "(1,"]
    invalid_code_samples = ["1 + )"]
    code_generate_error = "noSuchName"
    code_execute_result = [{"code": "6 * 7", "result": "42 : Nat"}]
    code_display_data = [{"code": "box Qubit H\n1", "mime": "image/svg+xml"}]
    code_history_pattern = "6 [*]*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "CNOT"

    # The language has no streams, pager or clearing of output.
    test_execute_stdout = test_execute_stderr = test_pager = test_clear_output = None


@pytest.fixture(autouse=True)
def patient_protocol_tests(monkeypatch):
    monkeypatch.setattr(jupyter_kernel_test, "TIMEOUT", TIMEOUT)


def test_kernel_info_offers_highlighting_and_no_debugger_or_subshells(kernel):
    info = kernel.reply_to(kernel.client.kernel_info())
    assert info["supported_features"] == [] and not info["debugger"]
    assert info["language_info"]["codemirror_mode"] == "haskell"


def test_teleportation_is_drawn_and_run(kernel):
    kernel.run(SAMPLES["teleport"])
    drawn = kernel.run("box Qubit teleport")
    picture = next(m["content"] for m in drawn.messages if "image/svg+xml" in m["content"]["data"])
    assert ElementTree.fromstring(picture["data"]["image/svg+xml"]).tag.endswith("svg")
    assert picture["metadata"]["image/svg+xml"]["alt"]
    ran = kernel.run(":run shots=321 teleport (Init1 ())")
    assert re.search(r"^\s*1\b.*\b321\b", ran.text, re.MULTILINE), ran.text


def test_an_error_is_the_message_alone_and_names_the_cell_by_its_count(kernel):
    failed = kernel.run("clone : Qubit -> Qubit * Qubit\nclone q = (q, q)")
    (message,) = failed.messages
    validate_message(message, "error")
    shown = plain(message["content"]["traceback"])
    assert failed.status == "error" and shown == failed.reply["evalue"]
    assert shown.startswith("error: ") and f"cell {failed.reply['execution_count']}, line 2" in shown


def test_an_edited_cell_rewinds_by_its_id(kernel):
    kernel.run("let q = Init1 ()", cell_id="prepare")
    assert kernel.run("let m = Meas q", cell_id="measure").status == "ok"
    assert kernel.run("let n = Meas (X q)", cell_id="measure").status == "ok"
    assert kernel.run(":assert dynlift n == False").status == "ok"
    assert kernel.run("let k = Meas q").status == "error"


def test_silent_and_unstored_cells_run_but_are_not_counted(kernel):
    count = kernel.run("40").reply["execution_count"]
    silent = kernel.run("hidden = 41\nhidden", silent=True)
    unstored = kernel.run("hidden + 1", store_history=False)
    assert silent.messages == [] and "42" in unstored.text
    assert silent.reply["execution_count"] == unstored.reply["execution_count"] == count
    history = kernel.reply_to(kernel.client.history(hist_access_type="tail", n=1))["history"]
    assert history == [[1, count, "40"]]


def test_the_input_and_the_result_of_an_unstored_cell_carry_one_count(kernel):
    count = kernel.run("1").reply["execution_count"]
    published = [message["content"] for message in kernel.published(kernel.start("2", store_history=False))]
    assert [content["execution_count"] for content in published if "execution_count" in content] == [count, count]
    assert kernel.run("3").reply["execution_count"] == count + 1


def test_user_expressions_are_answered_and_change_nothing(kernel):
    asked = {"sum": "n + 1", "bad": "oops", "statement": "let q = Init0 ()"}
    answers = kernel.run("n = 41", user_expressions=asked).reply["user_expressions"]
    assert "42" in answers["sum"]["data"]["text/plain"]
    assert answers["bad"]["status"] == "error" and answers["statement"]["status"] == "ok"
    assert kernel.run("q").status == "error"


def test_completion_has_types_and_counts_code_points(kernel):
    code = "{- 🙂 -} CNO ()"
    reply = kernel.reply_to(kernel.client.complete(code, code.index(" ()")))
    assert code[reply["cursor_start"] : reply["cursor_end"]] == "CNO"
    described = {match["text"]: match["signature"] for match in reply["metadata"]["_jupyter_types_experimental"]}
    assert described["CNOT"] == "Qubit -> Qubit -> Qubit * Qubit"


def test_an_unfinished_cell_is_told_its_indentation(kernel):
    assert kernel.reply_to(kernel.client.is_complete("f x =")) == {"status": "incomplete", "indent": "  "}


def test_an_interrupt_stops_the_cell_and_keeps_the_session(kernel):
    kernel.run(SPIN + "let q = Init1 ()")
    request = kernel.start("let m = Meas q\nspin 0")
    kernel.wait_for(request, "execute_input")
    kernel.manager.interrupt_kernel()
    assert kernel.finish(request).reply["ename"] == "KeyboardInterrupt"
    assert kernel.run("let m = Meas q").status == "ok"


def test_wherever_an_interrupt_lands_there_is_a_reply_that_tells_the_truth(kernel):
    delays = random.Random(1)
    for attempt in range(25):
        request = kernel.start(f"mark{attempt} = 1\nbox Qubit (iterate 150 (\\q -> T (H q)))")
        kernel.wait_for(request, "execute_input")
        time.sleep(delays.uniform(0, 0.03))
        kernel.manager.interrupt_kernel()
        reply = kernel.finish(request).reply
        assert reply["status"] == "ok" or reply["ename"] == "KeyboardInterrupt", reply
        assert kernel.run(f"mark{attempt}").status == reply["status"]


def test_a_long_run_shows_a_bar_that_an_interrupt_removes(kernel):
    kernel.run(TOSSES)
    request = kernel.start(LONG_RUN)
    assert "<progress" in kernel.wait_for(request, "update_display_data")["content"]["data"]["text/html"]
    kernel.manager.interrupt_kernel()
    assert [message["msg_type"] for message in kernel.finish(request).messages][-2:] == ["clear_output", "error"]


def test_quit_asks_the_front_end_to_leave_once(kernel):
    assert kernel.run(":quit").reply["payload"] == [{"source": "ask_exit", "keepkernel": False}]
    assert kernel.run("1").reply["payload"] == []
