"""Pages, deletions, Colab's ids and the extension's channel, on our kernel and on `%%pq` in IPython's."""

import re
import threading
import uuid

import pytest
from support.endless import TIMEOUT
from support.kernel import KERNEL_NAME, registered_kernel, running_kernel


class FrontEnd:
    """Sends what JupyterLab with the extension sends."""

    def __init__(self, kernel, magic):
        self.kernel, self.magic = kernel, magic
        self.notebook, self.page = uuid.uuid4().hex, []

    @property
    def place(self):
        return {"notebook": self.notebook, "page": self.page}

    def send(self, code, **metadata):
        ran = self.kernel.run(self.magic + code, metadata=metadata)
        assert ran.status == "ok", ran.reply
        return ran

    def run(self, cell, code, **metadata):
        self.page += [cell] * (cell not in self.page)
        return self.send(code, cellId=cell, **{"pq-kernel": self.place}, **metadata)

    def open_comm(self, data, target="pq-kernel"):
        """Each message that the kernel sends on the comm."""
        comm = uuid.uuid4().hex
        request = self.kernel.send("comm_open", {"comm_id": comm, "target_name": target, "data": data})
        return [message for message in self.kernel.published(request) if message["content"].get("comm_id") == comm]

    def ask(self, request, **details):
        (message,) = self.open_comm({"request": request} | self.place | details)
        return message["content"]["data"]["reply"]


@pytest.fixture(scope="module", params=[KERNEL_NAME, "python3"])
def started(request, tmp_path_factory):
    with registered_kernel(tmp_path_factory.mktemp("jupyter")), running_kernel(name=request.param) as kernel:
        if request.param == "python3":
            assert kernel.run("%load_ext pq_kernel").status == "ok"
        yield kernel, "%%pq\n" if request.param == "python3" else ""


@pytest.fixture
def front(started):
    front = FrontEnd(*started)
    front.send(":reset")
    return front


@pytest.fixture
def flipped(front):
    front.run("start", "let q = Init0 ()")
    front.run("flip", "let q = X q")
    front.run("look", ":probs q")
    return front


def certain(ran):
    (outcome,) = re.findall(r"^\s*([01])\s.*100\.0%$", ran.text, re.MULTILINE)
    return int(outcome)


def test_a_cell_that_colab_runs_again_applies_its_gates_once(front):
    front.send("let q = Init0 ()", colab={"cell_id": "start"})
    for _ in range(2):
        front.send("let q = X q", colab={"cell_id": "flip"})
        assert certain(front.send(":probs q", colab={"cell_id": "look"})) == 1


def test_a_deleted_cell_is_left_out_with_no_extension(front):
    front.send("let q = Init0 ()", cellId="a")
    front.send("let q = X q", cellId="b")
    assert certain(front.send(":probs q", cellId="c", deletedCells=["b"])) == 0


def test_a_cell_that_was_put_back_stays_through_run_all(front):
    cells = {"top": "let q = Init0 ()", "back": "let q = X q", "foot": ":probs q"}
    for deleted in ([], ["back"]):
        outputs = [front.send(code, cellId=cell, deletedCells=deleted) for cell, code in cells.items()]
        assert certain(outputs[-1]) == 1


def test_a_cell_that_leaves_the_page_makes_those_below_stale_until_it_is_back(flipped):
    assert flipped.ask("stale")["stale"] == []
    flipped.page.remove("flip")
    texts = {"start": flipped.magic + "let q = Init0 ()", "look": flipped.magic + ":probs q"}
    assert flipped.ask("stale") == {"stale": ["look"], "ran": texts}
    assert certain(flipped.run("look", ":probs q", deletedCells=["flip"])) == 0
    flipped.page.insert(1, "flip")
    assert "look" in flipped.ask("stale")["stale"]
    assert certain(flipped.run("look", ":probs q")) == 1


def test_a_cell_that_was_run_blank_leaves_nothing(flipped):
    flipped.ask("blank", cell="flip")
    assert flipped.ask("stale")["stale"] == ["look"]
    for _ in range(2):
        assert certain(flipped.run("look", ":probs q")) == 0
    assert flipped.kernel.run(flipped.magic + "oops", "flip", metadata={"pq-kernel": flipped.place}).status == "error"
    assert certain(flipped.run("look", ":probs q")) == 0
    flipped.run("flip", "let q = X q")
    assert certain(flipped.run("look", ":probs q")) == 1


def test_a_copy_of_a_notebook_on_the_same_kernel_is_another_program(flipped):
    copy = FrontEnd(flipped.kernel, flipped.magic)
    copy.run("start", "let q = Init0 ()")
    copy.run("flip", "let q = Z q")
    assert (certain(copy.run("look", ":probs q")), certain(flipped.run("look", ":probs q"))) == (0, 1)


@pytest.mark.parametrize("started", [KERNEL_NAME], indirect=True)
def test_inspection_and_completion_see_the_cells_above(front):
    front.run("first", "let zebra = Init0 ()")
    front.page.append("between")
    front.run("last", "let zebra = Meas zebra")
    metadata = {"cellId": "between", "pq-kernel": front.place}
    asked = front.kernel.send("inspect_request", {"code": "zebra", "cursor_pos": 2, "detail_level": 0}, metadata)
    assert "Qubit" in front.kernel.reply_to(asked)["data"]["text/plain"]
    asked = front.kernel.send("complete_request", {"code": "zeb", "cursor_pos": 3}, metadata)
    assert front.kernel.reply_to(asked)["metadata"]["_jupyter_types_experimental"][0]["signature"] == "Qubit"


def test_a_cell_is_analysed_against_those_above_it(flipped):
    text = flipped.magic + "-- 𝟙\nlet r = H q\n(q, nothing)"
    found = flipped.ask("analyse", cell="look", text=text, offset=text.index("H q") + 2)
    assert "nothing" in [text[each["places"][0]["from"] : each["places"][0]["to"]] for each in found["mistakes"]]
    assert found["typing"]["text"] == "q : Qubit" and found["bindings"] == []
    assert found["uses"][0] == {"from": text.index("H q") + 2, "to": text.index("H q") + 3}
    assert flipped.ask("context", cell="start")["linear"] == [["q", "Qubit"]]
    assert flipped.ask("stale")["stale"] == []


def test_a_long_analysis_is_cancelled(front):
    kernel, comm = front.kernel, uuid.uuid4().hex
    text = front.magic + "".join(f"f{n} q = map H (map X (q :: zeros {n}))\n" for n in range(5_000))
    data = {"request": "analyse", "text": text, "offset": 0} | front.place
    request = kernel.send("comm_open", {"comm_id": comm, "target_name": "pq-kernel", "data": data})
    done = threading.Event()

    def cancel_until_done():
        while not done.wait(0.05):
            kernel.client.control_channel.send(kernel.client.session.msg("pq_kernel_cancel", {}))

    canceller = threading.Thread(target=cancel_until_done)
    canceller.start()
    try:
        answers = [each["content"]["data"] for each in kernel.published(request) if each["msg_type"] == "comm_msg"]
    finally:
        done.set()
        canceller.join(TIMEOUT)
    # Control messages are taken in turn, so after this reply none is left to cancel the next test's analysis.
    kernel.client.control_channel.send(kernel.client.session.msg("kernel_info_request", {}))
    assert kernel.client.get_control_msg(timeout=TIMEOUT)["msg_type"] == "kernel_info_reply"
    assert answers == [{"error": "cancelled"}]


def test_an_unknown_comm_is_closed(front):
    assert [message["msg_type"] for message in front.open_comm({}, "jupyter.widget.control")] == ["comm_close"]


def test_malformed_metadata_and_requests_do_no_harm(front):
    for junk in (None, 7, "text", [], [[1]], {"page": [{}]}, {"page": "ab", "notebook": [], "cell_id": {}}):
        assert "42" in front.send("6 * 7", cellId=junk, colab=junk, deletedCells=junk, **{"pq-kernel": junk}).text
        for data in (junk, {"request": junk, "page": []}, {"request": "stale", "page": [junk, 1]}):
            (message,) = front.open_comm(data)
            assert list(message["content"]["data"]) == ["error"]
    for kind in ("comm_open", "comm_msg", "comm_close"):
        front.kernel.send(kind, {})
    assert "42" in front.send("6 * 7").text


def run_python(front, cell, code):
    """What a plain cell of Python prints."""
    front.page += [cell] * (cell not in front.page)
    ran = front.kernel.run(code, cell, metadata={"pq-kernel": front.place})
    return "".join(message["content"]["text"] for message in ran.messages if message["msg_type"] == "stream")


@pytest.mark.parametrize("started", ["python3"], indirect=True)
class TestPython:
    ASK = "print(*pq.probabilities('q'))"

    def test_python_sees_the_session_after_the_cells_above(self, flipped):
        flipped.run("start", "let q = Init0 ()")
        assert run_python(flipped, "ask", self.ASK) == "1\n"
        run_python(flipped, "flip", "pass")
        assert run_python(flipped, "ask", self.ASK) == "0\n"
        assert list(flipped.ask("stale")["ran"]) == ["start", "look"]

    def test_python_is_told_of_a_broken_cell_above_if_it_names_the_session(self, flipped):
        flipped.run("start", "let q = Meas (Init0 ())")
        assert "let q = X q" in run_python(flipped, "ask", self.ASK)
        assert run_python(flipped, "ask", "print(1)") == "1\n"

    def test_a_cell_of_python_and_magic_lines_acts_once(self, flipped):
        mixed = "pq.execute('let q = T q')\nfor _ in 'ab':\n    get_ipython().run_cell('%pq let q = T q')"
        for _ in range(2):
            run_python(flipped, "mixed", mixed)
            assert run_python(flipped, "ask", "print(pq.circuit().gate_counts()['T'])") == "3\n"

    def test_a_value_from_python_reaches_the_cells_below(self, front):
        run_python(front, "value", "pq.define('bit', False)")
        front.run("use", "let q = init bit")
        front.run("look", ":probs q")
        run_python(front, "value", "pq.define('bit', True)")
        assert front.ask("stale")["stale"] == ["use", "look"]
        assert certain(front.run("look", ":probs q")) == 1

    def test_a_cell_made_plain_python_is_left_out_with_no_extension(self, front):
        front.send("let q = Init0 ()", cellId="x")
        front.send("let q = X q", cellId="y")
        front.kernel.run("pass", "y")
        assert certain(front.send(":probs q", cellId="z")) == 0
