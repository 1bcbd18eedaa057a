"""Front ends that send cell ids, or nothing, but no page."""

import pytest


def notes(outputs):
    return "\n".join(output.text for output in outputs if output.kind == "note")


def run_all(pq, cells, ids=True):
    return [notes(pq(text, cell_id=at if ids else None)) for at, text in enumerate(cells)]


def test_an_answer_about_the_circuit_names_what_is_left_out(pq):
    run_all(pq, ["let q = Init0 ()", "let q = H q", "let q = H q", ":probs q", "let q = Z q"])
    assert "cell 5" in notes(pq("let q = H q", cell_id=2))
    assert "leaves out the statements of cell 5" in notes(pq(":probs q", cell_id=3))
    assert "cell 5" in notes(pq("H q")) and notes(pq(":probs H (Init0 ())")) == ""
    pq("let q = Z q", cell_id=4)
    assert notes(pq(":probs q", cell_id=3)) == ""


def test_running_all_again_says_once_what_it_undoes(pq):
    cells = ["let q = Init0 ()", "let q = H q", "let q = T q", "let q = H q", ":probs q"]
    run_all(pq, cells)
    first, *rest = run_all(pq, cells)
    assert "are undone" in first and not any(rest)


@pytest.mark.parametrize("ids", [True, False])
def test_an_unchanged_declaration_is_no_redefinition(pq, ids):
    cells = [
        "N = 3\ndata Coin = Heads | Tails\nclass Sized a where\n  size : a -> Nat",
        "instance Sized Coin where\n  size c = N",
        "even2 : Nat -> Bool\neven2 0 = True\neven2 (S k) = odd2 k\nodd2 : Nat -> Bool\nodd2 k = not (even2 k)",
        "x <+> y = x + y + size Heads\ninfixl 5 <+>\ngate G : Qubit -> Qubit",
        "f q = if even2 (N <+> 1) then G q else q",
        "g q = f (f q)",
        "instance Sized Bool where\n  size c = 1\ninstance Eq Coin where\n  a == b = True",
    ]
    assert run_all(pq, cells, ids) == run_all(pq, cells, ids) == [""] * len(cells)


def test_the_same_text_is_a_redefinition_when_what_it_uses_has_changed(pq):
    run_all(pq, ["k = 1", "f x = x + k", "g x = f x", "k = k + 1", "k = k + 1"], ids=False)
    assert "`g` still uses the earlier `f`" in notes(pq("f x = x + k"))
    assert (pq.value("f 0"), pq.value("g 0")) == (3, 1)


def test_a_deleted_cell_leaves_nothing_and_the_rest_stays(pq):
    run_all(pq, ["k = 1\nlet q = Init0 ()", "k = 2\nextra = 1\n:set shots 5\nlet q = X q", "let q = H q"])
    assert "cell 2, now deleted" in notes(pq(":assert q == H (Init0 ())", cell_id=3, deleted=[1, "unknown"]))
    assert (pq.value("k"), pq.settings.shots) == (1, 1000)
    pq.rejects("extra", "scope")
    pq("let q = T q", cell_id=2, deleted=[1])
    assert pq.circuit().gate_counts() == {"Init0": 1, "T": 1}


def test_what_needed_a_deleted_cell_is_named(pq):
    run_all(pq, ["let q = Init0 ()", "turn q = X q", "let q = turn q"])
    pq.rejects("nowhere", "scope", deleted=[1])
    said = notes(pq(":probs q"))
    assert "So is cell 3, which no longer works" in said and "leaves out the statements of cell 3" in said


def test_deleting_keeps_sampled_outcomes_and_values_from_python(pq):
    pq.define("count", 30)
    run_all(pq, [":set lifting sample", "let r = Init0 ()", "let us = map measure (map H (zeros count))"])
    outcome = pq.value("us")
    pq("", deleted=[1])
    assert pq.value("us") == outcome and "r" not in pq.context()


def test_a_deleted_cell_comes_back_with_its_id(page):
    page.add(start="let q = Init0 ()", flip="let q = X q", look="")
    page.remove("flip")
    page.run("look", ":assert q ~ {0: 1}", deleted=["flip"])
    page.insert(1, "flip")
    page.run("look", ":assert q ~ {1: 1}")
    page.run("look", ":assert q ~ {0: 1}", deleted=["flip"])
    assert page.stale() == []
