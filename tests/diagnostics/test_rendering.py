from pq_kernel.diagnostics.rendering import fitted, render
from pq_kernel.errors import Label, PQError
from pq_kernel.source import Source, Span


def label(source, word, text="", after=0):
    start = source.text.index(word, after)
    return Label(Span(source, start, start + len(word)), text)


def lines(*labels, hint=""):
    return render(PQError("type", "oops", labels, hint)).splitlines()[1:]


def test_two_labels_on_a_line():
    cell = Source("clone : T\nclone q = (H q, q)", "cell 3")
    labels = [label(cell, "q", "used again here", 25), label(cell, "q", "first used here", 20)]
    assert str(PQError("linearity", "qubit `q` is used twice", labels, "A qubit cannot be copied.")).splitlines() == [
        "error: qubit `q` is used twice",
        "  cell 3, line 2",
        "  2 | clone q = (H q, q)",
        "    |              -  ^ used again here",
        "    |              first used here",
        "  A qubit cannot be copied.",
    ]


def test_overlapping_labels_get_a_row_each():
    cell = Source("f (g x)", "c")
    assert lines(label(cell, "x", "inner"), label(cell, "(g x)", "outer"))[2:] == [
        "    |   ----- outer",
        "    |      ^ inner",
    ]


def test_labels_in_two_cells():
    assert lines(label(Source("H q", "cell 2"), "q", "again"), label(Source("\nX q", "cell 1"), "q", "first")) == [
        "  cell 2, line 1",
        "  1 | H q",
        "    |   ^ again",
        "  cell 1, line 2",
        "  2 | X q",
        "    |   - first",
    ]


def test_tabs_and_characters_of_every_width():
    cell = Source("a\t量e\u0301\u200b\x1b 子\r\n", "c")
    assert lines(label(cell, "子"))[1:] == ["  1 | a       量e\u0301? 子", "    |              ^^"]


def test_a_place_of_many_lines_shows_its_ends():
    cell = Source("\n" * 7 + "x = f\n  a\n  b\n  c\n  d\n  e + 1\n", "c")
    assert lines(label(cell, "f\n  a\n  b\n  c\n  d\n  e", "this")) == [
        "  c, line 8",
        "   8 | x = f",
        "     |     ^",
        "   9 |   a",
        "     |   ^",
        "     :",
        "  12 |   d",
        "     |   ^",
        "  13 |   e + 1",
        "     |   ^ this",
    ]


def test_a_long_line_is_cut_round_its_labels():
    cell = Source("a " * 5_000 + "ONE " + "b " * 5_000 + "TWO " + "c " * 5_000, "c")
    _, shown, marks = lines(label(cell, "ONE"), label(cell, "TWO"))
    assert len(shown) < 150
    assert (marks.index("^^^"), marks.index("---")) == (shown.index("ONE"), shown.index("TWO"))
    assert shown.count("...") == 3


def test_the_end_of_the_text_can_be_pointed_at():
    assert lines(Label(Span(Source("f (", "c"), 3, 3)))[1:] == ["  1 | f (", "    |    ^"]


def test_a_hint_wraps_outside_code():
    hint = "word " * 17 + "then `CNOT q (Init0 ())`, and more.\n  an example   kept as it is"
    assert lines(hint=hint) == [
        "  " + "word " * 17 + "then",
        "  `CNOT q (Init0 ())`, and more.",
        "    an example   kept as it is",
    ]


def test_an_error_is_fitted_to_a_narrow_screen_and_left_alone_on_a_wide_one():
    place = label(Source("H q q", "c"), "H")
    error = PQError("type", "this function takes one argument, not two", [place], "Write `H (X q)` to apply both.")
    assert str(fitted(error, 24)).splitlines() == [
        "error: this function",
        "  takes one",
        "  argument, not two",
        "  c, line 1",
        "  1 | H q q",
        "    | ^",
        "  Write `H (X q)` to",
        "  apply both.",
    ]
    assert fitted(error, 100) is error
