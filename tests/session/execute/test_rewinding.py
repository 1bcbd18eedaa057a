"""Running cells again, `:undo` and `:reset`."""

import pytest


def run_all(pq, cells):
    for position, cell in enumerate(cells):
        pq(cell, cell_id=f"id{position}")
    return pq.context(), pq.circuit().gate_counts(), pq.circuit().leaves()


def test_the_note_names_what_was_undone(pq):
    run_all(pq, ["let q = Init0 ()", "let q = X q", "let m = Meas q"])
    note = pq("let q = H q", cell_id="id1")[0]
    assert note.kind == "note" and "cell 3" in note.text and "`m`" in note.text
    assert "cell 3" in pq.rejects("m", "scope").hint


@pytest.mark.parametrize(("cell_id", "gates"), [(0, 1), ((), 1), ("a", 1), ("", 2), (None, 2)])
def test_any_id_rewinds_except_an_absent_one(pq, cell_id, gates):
    pq("let q = Init0 ()")
    for _ in range(2):
        pq("let q = H q", cell_id=cell_id)
    assert pq.circuit().gate_counts() == {"Init0": 1, "H": gates}


def test_declarations_of_undone_cells_stay(pq):
    run_all(pq, ["let q = Init0 ()", "turn q = X q\nlet q = turn q"])
    pq("let q = turn (Init0 ())", cell_id="id0")
    assert pq.circuit().gate_counts() == {"Init0": 1, "X": 1}


def test_an_edit_may_remove_a_cells_statements(pq):
    run_all(pq, ["let q = Init0 ()", "let q = X q", "let q = H q"])
    cells = ["let q = Init0 ()", "-- nothing now", "let q = H q"]
    pq(cells[1], cell_id="id1")
    assert pq.circuit().gate_counts() == {"Init0": 1}
    pq(cells[2], cell_id="id2")
    assert pq(cells[1], cell_id="id1") == []
    assert pq.circuit().gate_counts() == {"Init0": 1, "H": 1}


@pytest.mark.parametrize(
    "cells",
    [
        ["let q = Init0 ()", ":reset", "let q = Init1 ()"],
        [":reset", "let q = Init0 ()", ":reset\nlet q = Init1 ()", "let q = H q"],
        ["let q = Init0 ()", ":reset all", "f q = H q", "let q = f (Init1 ())"],
        ["let q = Init0 ()", ":undo", "let q = Init1 ()"],
        ["let q = Init0 ()", "let q = X q", ":undo", "let q = H q"],
        ["let q = Init0 ()", "let q = X q", ":undo 2", "let q = Init1 ()", "let q = T q"],
        ["let q = Init0 ()", "let q = X q", ":undo\nlet q = H q"],
        ["let u = measure (H (Init0 ()))", ":reset", ":set lifting sample seed 3", "let v = measure (H (Init0 ()))"],
        ["let u = measure (H (Init0 ()))", ":set lifting sample seed 3", "let v = measure (H (Init0 ()))"],
        ["let q = Init0 ()", ":set affine on", "let q = Init1 ()"],
        [":load start.pq", "let q = H q", ":reload", "let q = T q"],
        [":load start.pq", ":reset", ":load start.pq"],
    ],
)
def test_running_all_cells_again_gives_the_same_circuit(pq, cells, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "start.pq").write_text("let q = Init1 ()")
    first = run_all(pq, cells)
    assert run_all(pq, cells) == first
    assert run_all(pq, cells) == first


def test_a_setting_that_was_just_added_applies_to_a_rerun(pq):
    pq("let u = measure (H (Init0 ()))", cell_id="flip")
    pq(":set lifting sample", cell_id="new")
    pq("let u = measure (H (Init0 ()))", cell_id="flip")
    assert len(pq.circuit().leaves()) == 1


def test_a_cell_may_be_rewritten_as_undo(pq):
    run_all(pq, ["let q = Init0 ()", "let q = X q"])
    pq(":undo", cell_id="id1")
    assert pq.circuit().gate_counts() == {"Init0": 1}


def test_undo_steps_over_cells_that_changed_nothing(pq):
    for cell in ["let q = Init0 ()", "f x = x", "H q", ":context", ":set shots 3", ":set"]:
        pq(cell)
    assert "cell 5" in pq(":undo")[0].text and pq.settings.shots == 1000
    pq(":undo")
    pq.rejects("f", "scope")
    pq(":undo")
    assert pq.context() == {}
    assert "nothing to undo" in pq(":undo")[0].text


def test_undo_takes_back_a_rewind(pq):
    run_all(pq, ["let q = Init0 ()", "let m = Meas q"])
    pq("let q = Init1 ()", cell_id="id0")
    pq(":undo")
    pq.gives("m", {"0": 1})


def test_reset_keeps_declarations_unless_told(pq):
    pq("size = 3\n:set shots 5\nlet q = Init0 ()")
    pq(":reset")
    assert (pq.context(), pq.value("size"), pq.settings.shots) == ({}, 3, 5)
    pq(":reset all")
    pq.rejects("size", "scope")
    pq(":undo 2")
    assert pq.context() == {"q": "Qubit"}


def test_without_an_id_the_error_names_the_cell_and_the_way_back(pq):
    pq("let q = Init0 ()")
    pq("let m = Meas q")
    message = str(pq.rejects("let n = Meas q", "linearity"))
    assert "cell 2" in message and ":undo" in message and ":reset" in message


def test_a_preview_is_run_again_in_its_place_and_undoes_nothing(pq):
    before = run_all(pq, ["let q = Init0 ()", ":probs q", "let q = X q", "let m = Meas q"])
    note, shown = pq(":probs q", cell_id="id1")
    assert "before cell 3" in note.text and "\n0 " in shown.text and "\n1 " not in shown.text
    assert (pq.context(), pq.circuit().gate_counts(), pq.circuit().leaves()) == before
    pq(":undo")
    assert pq.context() == {"q": "Qubit"}


def test_a_preview_that_is_edited_into_a_statement_rewinds(pq):
    run_all(pq, ["let q = Init0 ()", "X q", "let m = Meas q"])
    assert "cell 3 (`m`)" in pq("let q = X q", cell_id="id1")[0].text
    pq("let m = Meas q", cell_id="id2")
    pq.gives("m", {"1": 1})


def test_a_variable_that_a_cell_above_has_used_stays_used(pq):
    run_all(pq, ["let q = Init0 ()", "let m = Meas q", "m", "let u = dynlift m"])
    pq.rejects("H q", "linearity", cell_id="id2")
    assert "from the top" in pq.rejects("m", "linearity", cell_id="new").hint
    assert pq.context() == {"u": "Bool"}
