"""Running a cell after the cells above it: what is redone, what never is, and what a failure says."""

import gc
import sys
import warnings
import weakref
from functools import partial

import cirq
import pytest

from pq_kernel import PQError
from pq_kernel.evaluate.program.program import Program
from pq_kernel.session.commands import run_probs_state_step


def test_an_inserted_cell_acts_in_its_place(page):
    page.add(start="let q = Init0 ()", first="let q = H q", second="let q = H q", look=":assert q ~ {0: 1}")
    page.put(2, "between", "let q = Z q")
    assert page.session.circuit().gate_counts() == {"Init0": 1, "H": 1, "Z": 1}
    page.run("look", ":assert q ~ {1: 1}")


def calls_made(action):
    count = 0

    def note(*_):
        nonlocal count
        count += 1

    sys.setprofile(note)
    try:
        action()
    finally:
        sys.setprofile(None)
    return count


def test_a_long_page_costs_only_what_has_changed(page, work):
    def costs(n):
        texts = {f"d{n}": f"g{n} x = x + 1", f"s{n}": "let q = H q"}
        page.extend(texts)
        return [calls_made(partial(page.session.execute, text, cell, page=page)) for cell, text in texts.items()]

    page.add(turn="turn q = H q", start="let q = Init0 ()")
    early = [costs(n) for n in range(4)][-1]
    for n in range(1000):
        page.append(n)
        page.session.execute("let q = T q" if n % 50 == 0 else f"f{n} turn = turn", n, page=page)
    late = [costs(n) for n in range(4, 6)][-1]
    assert all(now < 1.2 * then for now, then in zip(late, early, strict=True))

    page.add(user="twice q = turn (turn q)", look=":type twice q")
    work.clear()
    page.run("turn", "turn q = X q")
    assert page.stale() == ["user", "look"]
    page.run("look")
    assert work == {"check": 2}


def test_running_a_cell_again_unchanged_leaves_nothing_to_redo(page, work):
    page.add(f="f q = H q", start="let q = f (Init0 ())", more="let q = f q", look=":probs q")
    work.clear()
    for cell in ["f", "start", "look"]:
        page.run(cell)
        assert page.stale() == []
    assert not work


def test_no_run_preview_or_file_is_repeated(page, monkeypatch, tmp_path):
    page.add(start="let q = Init0 ()", busy="let q = H q\n:run q\nX q\n:export a.qasm\n:save a.pq", alone=":run q")
    page.add(look="1")
    for file in tmp_path.iterdir():
        file.unlink()
    page.run("start", "let q = Init1 ()")
    with monkeypatch.context() as patch:
        patch.setattr(run_probs_state_step, "sample", None)
        patch.setattr(Program, "preview", None)
        page.run("look", "")
    page.run("look", ":assert q == H (Init1 ())")
    assert list(tmp_path.iterdir()) == []


def test_sampled_lifts_keep_their_outcomes_without_a_seed(page):
    tosses = "let us = map measure (map H (zeros 40))"
    page.add(mode=":set lifting sample", other="k = 1", toss=tosses, look="us")
    outcome = page.run("look")
    for edit in ["k = 2", ":set shots 5", ":set max_depth 100000", "let r = Init1 ()"]:
        page.run("other", edit)
        assert page.run("look") == outcome
    page.run("toss")
    assert page.stale() == ["look"] and page.run("look") != outcome


def test_a_kept_outcome_is_never_an_impossible_one(page):
    page.add(mode=":set lifting sample", start="let q = Init0 ()", toss="let u = measure q", look=":assert not u")
    page.run("start", "let q = Init1 ()")
    page.run("look", ":assert u")


@pytest.mark.parametrize(
    ("edit", "user", "kind"),
    [
        ("k = True", "n = k + 1", "type"),
        ("k = 0.0", "let q = Ry (1 / k) (Init0 ())", "runtime"),
        ("k = 2.0", "let q = Ry k (Init0 ())\n:assert k == 1.0", "runtime"),
        ("j = 1.0", "let q = Init0 ()\n:probs Ry k q", "scope"),
    ],
)
def test_a_cell_above_that_now_fails_is_quoted_and_nothing_is_lost(page, edit, user, kind):
    page.add(k="k = 1.0", user=user, look="1 + 1")
    page.run("k", edit)
    error = page.rejects("look")
    assert error.kind == kind and user.splitlines()[-1] in str(error) and "cell 2" in error.hint
    page.run("k", "k = 1.0")
    assert page.stale() == ["look"] and page.run("look") == "2 : Nat"


def test_a_cell_that_only_looks_never_blocks_the_page(page):
    page.add(start="let q = Init0 ()", claim=":assert q ~ {0: 1}", peek="H q", look="1")
    page.run("start", "let q = Meas (Init1 ())")
    assert "Cell 3 above (`H q`) now fails" in page.run("look", ":assert q ~ {1: 1}")


def test_the_answer_says_when_an_earlier_text_was_used(page):
    page.add(start="let q = Init0 ()", flip="let q = X q", look=":assert q ~ {1: 1}")
    page.rejects("flip", "let q = XX q")
    assert "cell 4 failed when it last ran, so its earlier text was used" in page.run("look")
    assert "earlier text" in page.rejects("look", ":assert q ~ {0: 1}").hint
    page.run("flip", "let q = Y q")
    assert "earlier" not in page.run("look", ":assert q ~ {1: 1}")


def test_an_error_in_an_unchanged_definition_points_at_its_latest_text(page):
    page.add(f="inverse x = 1.0 / x", use="inverse 1.0")
    page.run("f", "-- moved down\n\ninverse x = 1.0 / x")
    assert page.stale() == [] and "cell 3, line 3" in str(page.rejects("use", "inverse 0.0"))


def test_a_waiting_exercise_is_solved_by_the_answer_above_it(page):
    page.add(one=":exercise\nf q = ?gate", two=":exercise\ng q = f (f q)\n:assert g (H (Init0 ())) == S (H (Init0 ()))")
    page.run("one", ":exercise\nf q = T q")
    assert page.stale() == ["two"]
    page.add(look=":assert g (H (Init0 ())) == S (H (Init0 ()))")
    page.run("one", ":exercise\nf q = X q")
    assert "now fails" in page.run("look", "1") and page.rejects("look", "g").kind == "scope"


@pytest.mark.parametrize("reading", ['import "lib"', ":load lib.pq"])
def test_a_changed_file_is_read_again(page, tmp_path, work, reading):
    (tmp_path / "lib.pq").write_text("prepare () = Init0 ()")
    page.add(top="k = 1", lib=reading, start="let q = prepare ()", look=":assert q ~ {0: 1}")
    page.run("top", "k = 2")
    work.clear()
    page.run("look")
    assert work["extend"] == 0 and page.stale() == []
    (tmp_path / "lib.pq").write_text("prepare () = Init1 ()")
    assert page.stale() == ["lib", "start", "look"]
    page.run("look", ":assert q ~ {1: 1}")


def test_reload_and_quit_above(page, tmp_path):
    (tmp_path / "lib.pq").write_text("let q = Init1 ()")
    page.add(top="", load=":load lib.pq", turn="let q = H q", again=":reload", bye="let q = T q\n:quit\nlet q = X q")
    assert page.stale() == []
    page.run("top", "let r = Init0 ()")
    page.add(look="")
    assert page.session.circuit().gate_counts() == {"Init0": 1, "Init1": 1, "T": 1} and not page.session.finished


def test_the_session_stands_at_the_cell_that_ran_last(page, tmp_path):
    page.add(start="let q = Init0 ()", save=":save mid.pq", end="late q = X q\nlet m = Meas (late q)")
    page.run("save")
    assert page.session.context() == {"q": "Qubit"} and str(page.session.status()) == "1 qubit, 1 branch"
    assert "late" not in (tmp_path / "mid.pq").read_text()
    assert page.session.probabilities("late q") == {"1": 1}


def test_completion_and_inspection_see_what_is_above(page):
    page.add(one="alpha1 = 1", two="let alpha2 = Init0 ()", three="alpha3 = 3")
    session = page.session
    assert {match.text for match in session.complete("alph", 4, cell_id="three", page=page).matches} == {
        "alpha1",
        "alpha2",
    }
    assert session.inspect("alpha2", 1, cell_id="two", page=page) is None
    assert session.value("alpha3") == 3 and session.context() == {"alpha2": "Qubit"}


def test_an_interrupt_anywhere_in_catching_up_loses_nothing(page):
    page.add(f="f q = H q", g="g q = f q", start="let q = Init0 ()", use="let q = g q", look="")
    for stop in range(1, 10_000, 157):
        gate = "XY"[stop % 2]
        page.run("f", f"f q = {gate} q -- {stop}".replace("q", f"q{stop}"))
        left = stop

        def interrupt(frame, event, _):
            nonlocal left
            left -= (
                event == "call" and "pq_kernel" in frame.f_code.co_filename and "host" not in frame.f_code.co_filename
            )
            if left == 0 and not frame.f_code.co_flags & 0x20:  # not while a generator is being closed
                sys.setprofile(None)
                raise KeyboardInterrupt

        sys.setprofile(interrupt)
        try:
            page.run("look")
        except KeyboardInterrupt:
            assert page.session.context() == {}
        finally:
            sys.setprofile(None)
        page.run("look")
        assert page.session.circuit().gate_counts() == {"Init0": 1, gate: 1}


def test_old_versions_of_the_circuit_are_let_go(page):
    page.add(start="let q = Init0 ()", turn="let q = H q", look="")
    versions = []
    for n in range(8):
        page.run("start", f"let q = Ry {n}.0 (Init0 ())")
        page.run("look")
        versions.append(weakref.ref(page.session._snapshot.construction.program))
    gc.collect()
    assert [version() for version in versions[:3]] == [None] * 3


def test_values_from_python_hold_for_the_next_cell_wherever_it_is(page):
    session, angles = page.session, [0.0]
    session.define("angles", angles)
    angles[0] = 1.0
    page.add(top="", start="let [q] = map (\\t -> Ry t (Init0 ())) angles", look=":assert q ~ {0: 1}")
    page.run("top", "k = 1")
    page.run("look")
    with warnings.catch_warnings(action="ignore"):
        session.define("angles", [3.141592653589793])
    session.set(shots=9)
    page.run("start")
    page.run("look", ":assert q ~ {1: 1}")
    assert session.settings.shots == 9


def test_a_call_without_an_id_stands_after_the_cell_that_ran_last(page):
    page.add(start="let q = Init0 ()", turn="let q = H q")
    page.session.execute("let q = T q")
    page.add(look="")
    page.run("start", "let q = Init1 ()")
    page.run("look")
    assert page.session.circuit().gate_counts() == {"Init1": 1, "H": 1, "T": 1}
    page.remove("turn")
    page.run("look")
    assert page.session.circuit().gate_counts() == {"Init1": 1, "T": 1}
    assert "undoes cell 3" in page.run("start")
    page.run("look")
    assert page.session.circuit().gate_counts() == {"Init1": 1}


def test_a_cell_may_be_run_in_several_calls(page):
    page.add(start="let q = Init0 ()", loop="", look="")
    for _ in range(2):
        for n in range(3):
            page.run("loop", "let q = T q", rewind=n == 0)
    page.run("start", "let q = Init1 ()")
    assert page.stale() == ["loop"]
    page.run("look")
    assert page.session.circuit().gate_counts() == {"Init1": 1, "T": 3}


def test_calls_with_and_without_a_page_mix(page):
    session = page.session
    for cell, text in {"start": "let q = Init0 ()", "x": "let q = X q", "h": "let q = H q"}.items():
        session.execute(text, cell)
    page[:] = ["start", "never ran", "h", "x"]
    page.add(look=":assert q == H (Init0 ())")
    page.run("start", "let q = Init1 ()")
    assert "leaves out the statements of cell 3 and cell 2" in session.execute(":probs q", "look")[-1].text
    session.execute("let q = T q", "h")
    page.run("look", ":assert q ~ {0: 1}")


@pytest.mark.parametrize("ids", ["abc", 3, [["a"]]])
@pytest.mark.parametrize("argument", ["page", "deleted"])
def test_a_page_is_a_list_of_ids(page, argument, ids):
    with pytest.raises(PQError) as failure:
        page.session.execute("1", "a", **{argument: ids})
    assert failure.value.code == "syntax.not-cell-ids"


def test_no_job_is_sent_again(page):
    class Device(cirq.Sampler):
        jobs = 0

        def run_sweep(self, program, params, repetitions=1):
            self.jobs += 1
            return cirq.Simulator(seed=1).run_sweep(program, params, repetitions)

    device = Device()
    page.session.set(backend=device)
    page.add(start="let q = Init0 ()", job="let q = H q\n:run q\n:assert q ~ {0: 1/2, 1: 1/2}", look="")
    page.run("start", "let q = Init1 ()")
    page.run("look")
    assert device.jobs == 1 and page.session.circuit().gate_counts() == {"Init1": 1, "H": 1}
