"""`:load`, `:reload` and `:save`."""

from pathlib import Path

import numpy as np
import pytest

from pq_kernel import PQError, Session


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def rebuilt(pq, name="saved.pq"):
    pq(f":save {name}")
    session = Session()
    session.run_file(name)
    return session


def test_paths_in_a_file_are_relative_to_it(pq):
    write("a folder/main.pq", 'import "three.pq"\n:load four.pq\ntotal = three + four')
    write("a folder/three.pq", "three = 3")
    write("a folder/four.pq", "four = 4")
    assert "`total`" in pq(":load a folder/main")[-1].text
    assert pq.value("total") == 7


def test_a_cycle_of_loads_is_reported(pq):
    write("a.pq", ":load b.pq")
    write("b.pq", ":load ./a.pq")
    assert "a.pq -> b.pq -> a.pq" in pq.rejects(":load a.pq", "scope").message


def test_reload_replaces_the_files_statements(pq):
    pq("let before = Init0 ()")
    write("f.pq", "let q = Init0 ()")
    pq(":l f.pq")
    assert ":reload" in pq.rejects(":l f.pq", "linearity").hint
    pq("let m = Meas q")
    write("f.pq", "let q = Init1 ()")
    assert "cell 4" in pq(":r")[0].text
    pq(":r")
    assert pq.circuit().gate_counts() == {"Init0": 1, "Init1": 1}


def test_reload_retries_a_file_that_failed(pq):
    write("f.pq", "answer = nowhere")
    assert "f.pq, line 1" in str(pq.rejects(":load f.pq", "scope"))
    write("f.pq", "answer = 42")
    pq(":reload")
    assert pq.value("answer") == 42


def test_checking_a_file_runs_nothing(pq):
    write("f.pq", ":set affine on\nlet q = Init0 ()\nlet q = Init0 ()\ndiv 1 0\n:export out.qasm q\n:assert 1 == 2")
    pq.check_file("f.pq")
    assert pq.context() == {} and not Path("out.qasm").exists()
    write("f.pq", ":run nowhere")
    with pytest.raises(PQError, match="nowhere"):
        pq.check_file("f.pq")


def test_saving_keeps_redefinitions_apart(pq):
    cells = [
        "f n = n + 1 + mod 0 1",
        "f n = mod n 2",
        "g : Nat -> Nat\ng n = f (div n 1)",
        "f : Nat -> Nat\nf n = 100",
        "div : Nat -> Nat -> Nat\ndiv a b = 0",
        "up : Nat -> Bool\nup Z = True\nup (S n) = down n\ndown : Nat -> Bool\ndown Z = False\ndown (S n) = up n",
    ]
    for cell in cells:
        pq(cell)
    assert rebuilt(pq).value("(f 7, g 7, up 4)") == (100, 1, True)


def test_saving_leaves_out_what_was_undone_or_only_previewed(pq):
    pq("let q = Init0 ()", cell_id="a")
    pq("turn q = Y q\nlet q = T q", cell_id="b")
    pq("let q = Init1 ()\nH q", cell_id="a")
    pq("gone = 1")
    pq(":undo")
    session = rebuilt(pq)
    assert session.circuit("turn q").gate_counts() == {"Init1": 1, "Y": 1}
    assert "gone" not in Path("saved.pq").read_text()


def test_saving_a_variable_that_a_rerun_brought_back(pq):
    pq("let q = Init1 ()", cell_id="a")
    pq("let m = Meas q", cell_id="b")
    pq("one = 1\nq = one + 2", cell_id="c")
    pq("let q = H q", cell_id="b")
    session = rebuilt(pq)
    assert session.circuit().gate_counts() == {"Init1": 1, "H": 1}
    session.execute(":reset")
    assert session.value("q") == 3


def test_saving_keeps_layout_and_doc_comments(pq):
    pq.execute("    -- | Adds one.\n    next n =\n\tlet a = n\n\t    b = S Z\n\tin a + b")
    pq.execute("    let x = Init0 ()\n        y =\n          Init1 ()")
    pq.execute("let m = Meas x; k = case 1 of Z -> 0\n                              S n -> 5\n(Discard m : Unit)")
    session = rebuilt(pq)
    assert (session.value("(next 1, k)"), session.context()) == ((2, 5), {"y": "Qubit"})
    assert "Adds one." in session.inspect("next", 0)


def test_saving_keeps_settings_where_they_applied(pq):
    pq(":set affine on\nlet q = Init0 ()\nlet q = Init1 ()\n:set affine off\n:set noise readout:0.1\n:set max_lifts 9")
    session = rebuilt(pq)
    assert session.settings == pq.settings
    assert session.circuit().gate_counts() == pq.circuit().gate_counts()


def test_saving_reproduces_outcomes_that_had_no_seed(pq):
    pq(":set lifting sample\nlet us = map (\\q -> measure (H q)) (zeros 24)\nlet v = measure (H (Init0 ()))")
    assert rebuilt(pq).value("(us, v)") == pq.value("(us, v)")


def test_saving_elsewhere_keeps_imports_and_loads(pq):
    write("lib/three.pq", "three = 3")
    write("lib/main.pq", 'import "three.pq"\nlet q = Init1 ()')
    write("lib/Old.dpq", "module Old where\ndata Colour = Red | Green")
    write("out/keep", "")
    pq(":load lib/main.pq\n:load lib/Old.dpq")
    session = rebuilt(pq, "out/saved.pq")
    assert (session.value("three"), session.type_of("Red"), session.context()) == (3, "Colour", {"q": "Qubit"})


def test_a_loaded_session_can_be_saved_over_its_own_file(pq):
    pq("let q = Init1 ()")
    pq.session = rebuilt(pq)
    pq("let q = H q")
    assert rebuilt(pq).circuit().gate_counts() == {"Init1": 1, "H": 1}


def test_values_from_python_are_written_or_reported(pq):
    value = ([1.0, -2.5, 1e-07], (3, True), [])
    pq.define("data_", value)
    pq.define("flip", np.array([[0, 1], [1, 0]]))
    assert "`flip`" in pq(":save saved.pq")[0].text
    assert rebuilt(pq).value("data_") == value


def test_a_save_that_cannot_be_written_is_an_error(pq):
    Path("taken.pq").mkdir()
    assert "no folder" in pq.rejects(":save nowhere/s.pq", "runtime").message
    assert "not an ordinary file" in pq.rejects(":save taken.pq", "runtime").message


def test_a_stored_session_of_format_1_still_opens(pq):
    pq.run_file(Path(__file__).with_name("saved_format_1.pq"))
    assert pq.context() == {"b": "Qubit", "u": "Bool"}
    assert (pq.value("(u, old, step 1, angles)"), pq.settings.shots) == ((True, 2, 11, [0.5, 1.5]), 50)
    pq.gives("b", {"1": 1})


def test_a_later_format_is_refused_by_name(pq):
    write("future.pq", "-- pq-kernel session, format 99\n")
    assert "later release" in pq.rejects(":load future.pq", "syntax").message


def test_a_loaded_file_lists_its_own_names_first(pq, tmp_path):
    (tmp_path / "own.pq").write_text('import "garbage"\nmine q = H q\n')
    assert "own.pq: `mine`, " in pq(f':load "{tmp_path / "own.pq"}"')[-1].text
