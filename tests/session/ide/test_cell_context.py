"""The variables and the circuit at a cell of the page."""

from pq_kernel import Session

CELLS = {"n": "n = 2\nflip q = X q", "a": "let q = Init0 ()", "b": "let q = flip q", "c": "let u = measure q"}


def run_page():
    session = Session()
    for cell, text in CELLS.items():
        session.execute(text, cell, page=list(CELLS))
    return session


def test_each_cell_has_its_own_context_and_asking_changes_nothing():
    session = run_page()
    found = {cell: session.context_after(cell, list(CELLS)) for cell in CELLS}
    assert found["n"].circuit is None and found["n"].parameters == {"n": "Nat", "flip": "Qubit -> Qubit"}
    assert found["a"].linear == {"q": "Qubit"} and "X" not in found["a"].circuit.text
    assert "X" in found["b"].circuit.text and found["b"].status == "1 qubit, 1 branch"
    assert found["c"].linear == {} and found["c"].parameters["u"] == "Bool"
    session.context_after("a", list(CELLS))
    assert session.context() == {"u": "Bool"} and session.stale_cells(list(CELLS)) == []


def test_a_page_that_stops_working_says_where():
    session = run_page()
    session.execute("let q = Meas (Init0 ())", "a", page=list(CELLS))
    found = session.context_after("c", list(CELLS))
    assert found.linear == {"q": "Bit"} and "let q = flip q" in str(found.failure)
