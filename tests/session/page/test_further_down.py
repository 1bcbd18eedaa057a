"""Names that are defined only further down the page."""

import pytest

from pq_kernel import Session

CLASS = "data Coin = Heads\nclass Sized a where\n  size : a -> Nat"


@pytest.mark.parametrize(
    ("above", "below", "use"),
    [
        ("", "two = 1\nthree = two + 2", "three"),
        ("", "data Coin = Heads | Tails", "case Heads of\n  Heads -> 3\n  Tails -> 0"),
        (CLASS, "instance Sized Coin where\n  size c = 3", "size Heads"),
        ("", "infixr 5 <->\nx <-> y = (x : Nat) - y", "4 <-> 2 <-> 1"),
        ("k = 1", "k = 3\nthree = k + 0", "three"),
        ("", 'import "lib"', "three"),
    ],
)
def test_a_declaration_is_found_with_a_note(page, tmp_path, above, below, use):
    (tmp_path / "lib.pq").write_text("three = 3")
    page.add(above=above, below=below)
    for cell in ["first", "second"]:
        shown = page.put(page.index("below"), cell, use)
        assert "only further down, in cell 2" in shown and shown.endswith("3 : Nat")
    assert page.stale() == []
    page.remove("below")
    assert page.stale() == ["first", "second"] and page.rejects("first").kind in ("scope", "type")


def test_what_is_borrowed_follows_edits_above_and_below(page):
    page.add(base="base q = H q", late="late q = base q", look="")
    page.put(1, "use", "let q = late (Init0 ())")
    page.run("base", "base q = X q")
    page.run("look", ":assert q ~ {1: 1}")
    page.run("late", "late q = base (base q)")
    assert page.stale() == ["use", "look"]
    page.run("look", ":assert q ~ {0: 1}")


def test_a_borrowed_type_is_the_lenders_own(page, tmp_path):
    page.add(type="data Coin = Heads | Tails", look="")
    page.put(0, "use", "other Heads = Tails\nother Tails = Heads")
    assert page.run("look", "other Heads") == "Tails : Coin"
    page.run("look", ":save all.pq")
    loaded = Session(tmp_path)
    loaded.execute(":load all.pq")
    assert loaded.type_of("other Heads") == "Coin"


def test_a_lender_that_no_longer_checks_can_still_be_mended(page):
    page.add(k="k = 1", late="late = k + 1")
    page.put(1, "use", "n = late + 1")
    page.run("k", "k = True")
    assert "as it was when that cell last ran" in page.run("use")
    page.run("late", "late = 5")
    assert page.add(look="n") == "6 : Nat"


def test_a_variable_can_be_looked_at_but_not_used(page):
    page.add(start="let q = Init0 ()", flip="let q = X q")
    assert "foot of the page" in page.put(0, "look", ":assert q ~ {1: 1}")
    assert page.stale() == []
    page.run("flip", "let q = H q")
    assert page.stale() == ["look"]
    for use in ["let q = H q", "Discard (Meas q)"]:
        assert "Move this cell below" in page.rejects("look", use).hint


def test_a_lesson_may_expect_a_name_to_be_missing(page):
    page.add(early=":expect scope\nlate", late="late = 1")
    assert "was expected" in page.run("early")
