"""`:assert`, `:expect` and `:exercise`."""

import pytest

from pq_kernel import Session

CLONE = "clone : Qubit -> Qubit * Qubit\nclone q = (q, q)"
EXERCISE = ":exercise Flip it\nflipped : Qubit -> Qubit\nflipped q = {}\n:assert flipped == X"


@pytest.mark.parametrize(
    "claim",
    [
        "2 + 2 == 4",
        "1 < 2 && 2 == 2",
        "sqrt 2.0 * sqrt 2.0 == 2",
        "([1, 2], Just True) == ([1, 2], Just True)",
        "measure (X (Init0 ()))",
        "measure (X (Init0 ())) == True",
        "(Init1 (), Init0 ()) == (1, 0)",
        "(measure (Init1 ()), 0.1 + 0.2) == (measure (Init1 ()), 0.3)",
        "within=0.01 (measure (Init1 ()), 0.50125) == (measure (Init1 ()), 0.5)",
        "H (Init1 ()) == Z (H (Init0 ()))",
        "(\\q -> H (X (H q))) == Z",
        "teleport == \\q -> q",
        "bell : Unit -> Qubit * Qubit",
        "bell () ~ {(0,0): 1/2, (1, 1): 0.5}",
        'bell () ~ {"(0, 0)": 1/2,\n  (1, 1): 1/2, -- the other half\n  (0, 1): 0}',
        "[Init1 (), H (Init0 ())] ~ {[1, 0]: >= 1/2, ...}",
        "within=0.01 Ry 1.0 (Init0 ()) ~ {0: 0.77, 1: 0.23}",
        "Ry 1.0 (Init0 ()) ~ {0: cos 0.5 ^ 2, 1: < 0.3}",
        "noise=readout:0.1 measure (Init1 ()) ~ {True: 0.9, False: 0.1}",
    ],
)
def test_true_claims(pq, claim):
    pq.use("bell", "teleport")
    assert pq(f":assert {claim}")[-1].kind == "success"


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("2 + 2 == 5", "expected: 5 found: 4"),
        ("2 < 1", "expected: True found: False"),
        ("1 == True", "expected: True found: 1"),
        ("[1, 2] == [1, 2, 3]", "found: [1, 2]"),
        ("10 ^ 30 == 10 ^ 30 + 1", "assertion failed"),
        ("0.5 == 0.501", "expected: 0.501"),
        ("coin ()", "found: {False: 0.5, True: 0.5}"),
        ("coin () == coin ()", "[False, True]: 0.25"),
        ("H (Init0 ()) == H (Init1 ())", "not equivalent"),
        ("S == Z", "not equivalent"),
        ("H == X", "not equivalent"),
        ("H == 1", "cannot be compared"),
        ("(1, H) == (1, X)", "not equivalent"),
        ("not == \\b -> b", "not one circuit"),
        ("H : Qubit -> Bit", "Bit"),
        ("3", "not a claim"),
        ("coin () ~ {True: 1}", "True has probability 0.5, not 1"),
        ("coin () ~ {True: 1/2}", "False is not listed"),
        ("coin () ~ {True: > 1/2, ...}", "not > 0.5"),
        ("coin () ~ {true: 1/2, False: 1/2}", "true has probability 0"),
        ("coin () ~ {True: 50, False: 50}", "from 0 to 1"),
        ("coin () ~ {True 1/2}", "a colon"),
        ("coin () ~ {...}", "no outcome"),
    ],
)
def test_false_claims_fail_the_cell(pq, claim, words):
    pq.use("coin")
    error = pq.rejects(f"kept = 1\n:assert {claim}", "runtime", "type", "syntax")
    assert words in " ".join(str(error).split()) and "internal fault" not in str(error)
    pq.rejects("kept", "scope")


def test_values_are_compared_in_full_not_as_printed(pq):
    pq("ones : Nat -> Nat -> List Nat\nones Z last = Cons last Nil\nones (S n) last = Cons 1 (ones n last)")
    pq.rejects(":assert ones 5000 1 == ones 5000 2", "runtime")


def test_correlated_measurements_are_equal(pq):
    pq.use("bell")
    pq("let (a, b) = bell ()\n:assert measure a == measure b")
    pq.rejects(":assert measure a == measure (H b)", "runtime")


def test_a_claim_about_the_circuit_so_far(pq):
    pq("let q = Init1 ()\n:assert ~ {1: 1}\n:assert q == X (Init0 ())")
    pq.rejects(":assert q == Init0 ()", "runtime")


@pytest.mark.parametrize(
    ("kind", "cell"),
    [("linearity", CLONE), ("syntax", "let q = (("), ("runtime", "let q = Init0 ()\n:assert 1 == 2")],
)
def test_an_expected_error_is_output(pq, kind, cell):
    outputs = pq(f"-- Watch.\n:expect {kind} -- on purpose\n{cell}")
    assert outputs[0].kind == "mistake" and outputs[0].text.startswith("error: ")
    assert pq.context() == {}
    assert "nothing to undo" in pq(":undo")[0].text


def test_an_expected_error_fits_a_notebook(pq):
    shown = pq(":expect linearity\nclone q = (H q, q)")[0].text
    assert max(map(len, shown.splitlines())) <= 88


def test_an_expected_error_keeps_its_line_number(pq):
    assert "line 3" in pq(f':expect linearity "used twice"\n{CLONE}')[0].text


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (":expect linearity\nlet q = Init0 ()", "did not"),
        (f":expect type\n{CLONE}", "expects a type error"),
        (f':expect linearity "never used"\n{CLONE}', "that says"),
        (f":expect linear\n{CLONE}", "`linearity`"),
        ("let q = Init0 ()\n:expect scope\nnowhere", "first line"),
    ],
)
def test_an_expectation_can_fail(pq, cell, words):
    assert words in str(pq.rejects(cell, "runtime", "linearity", "syntax"))
    assert pq.context() == {}


def test_an_exercise_unsolved_wrong_and_right(pq):
    report, note = pq(EXERCISE.format("?answer"))
    assert "Qubit" in report.text and "not solved yet" in note.text
    assert "not solved yet" in pq(":exercise\n:assert flipped (Init0 ()) == 1")[-1].text
    pq.rejects(EXERCISE.format("H q"), "runtime")
    assert pq(EXERCISE.format("X q"))[-1].text == "Solved."
    pq.gives("flipped (Init0 ())", {"1": 1})


def test_a_grader_fails_unsolved_exercises(pq, monkeypatch):
    pq(":set exercises strict")
    pq.rejects(EXERCISE.format("?answer"), "type")
    monkeypatch.setenv("PQ_EXERCISES", "strict")
    pq.session = Session()
    pq(":reset all")
    pq.rejects(EXERCISE.format("?answer"), "type")


def test_expected_words_are_not_found_in_the_quoted_program(pq):
    assert "that says" in str(pq.rejects(':expect scope "used twice"\nnowhere -- used twice', "scope"))


def test_a_hole_is_not_the_mistake_that_an_exercise_expects(pq):
    cell = ":exercise\n:expect type\nwrong = {}"
    assert "not solved yet" in pq(cell.format("H ?answer"))[-1].text
    assert pq(cell.format("H 1"))[-1].text == "Solved."
    assert pq(":expect type\nH ?answer")[0].kind == "mistake"


def test_an_exercise_that_quits_is_not_solved(pq):
    assert "before it was checked" in str(pq.rejects(":exercise\n:quit\n:assert 1 == 2", "runtime"))


def test_noise_is_not_ignored_in_a_claim_about_states(pq):
    assert "without noise" in str(pq.rejects(":assert noise=depolarize:0.5 X (Init0 ()) == Init1 ()", "backend"))
