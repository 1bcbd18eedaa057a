"""`Session.stale_cells`."""

import pytest

CELLS = {
    "defs": "turn q = H q\nother q = T q",
    "type": "data Coin = Heads | Tails",
    "user": "twice q = turn (turn q)",
    "start": "let q = Init0 ()",
    "apply": "let q = other q",
    "closed": ":probs twice (Init0 ())",
    "look": ":probs q",
    "run": ":run Init0 ()",
    "sum": "1 + 1",
}


@pytest.mark.parametrize(
    ("cell", "text", "stale"),
    [
        ("defs", "turn q = X q\nother q = T q", ["user", "closed"]),
        ("defs", "other q = Y q\nturn q = H q", ["apply", "look"]),
        ("defs", "-- a remark\n" + CELLS["defs"] + "\nk = 1", []),
        ("type", CELLS["type"] + "\ninstance Eq Coin where\n  a == b = True", []),
        ("type", ":set shots 5", ["run"]),
        ("start", "let q = Init1 ()", ["apply", "look"]),
        ("start", "let q = Init0 ()\n:state", []),
    ],
)
def test_an_edit_marks_just_what_depends_on_it(page, work, cell, text, stale):
    page.add(**CELLS)
    page.run(cell, text)
    before, _ = page.session.context(), work.clear()
    assert page.stale() == stale and not work and page.session.context() == before
    page.run("sum")
    assert page.stale() == stale
    page.run(cell, CELLS[cell])
    assert page.stale() == []


def test_moving_and_deleting_mark_cells_before_anything_is_run(page):
    page.add(**CELLS)
    stale = page.session.stale_cells
    assert stale([cell for cell in page if cell != "apply"]) == ["look"]
    assert stale(["sum", "new", "type", *[cell for cell in page if cell not in ("sum", "type")]]) == []
    assert stale(["user", *[cell for cell in page if cell != "user"]]) == ["user", "closed"]
    assert page.stale() == []


def test_a_failed_cell_is_stale_once_what_it_lacked_is_there(page):
    page.add(top="k = 1")
    page.rejects("use", "missing + 1")
    page.run("top", "k = 2")
    assert page.stale() == []
    page.run("top", "missing = 2")
    assert page.stale() == ["use"]


@pytest.mark.parametrize(("drawn", "stale"), [(":run H (Init0 ())", ["file"]), ("H (Init0 ())", [])])
def test_an_exported_command_depends_on_the_shots(page, drawn, stale):
    page.add(shots=":set shots 10", file=f":export f.txt {drawn}")
    page.run("shots", ":set shots 20")
    assert page.stale() == stale
