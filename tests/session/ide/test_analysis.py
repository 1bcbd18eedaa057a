"""Types, live variables and uses at a place; what an analysis sees of its session; and what it keeps between edits."""

import threading
from concurrent.futures import CancelledError

import pytest
from support.endless import TIMEOUT

from pq_kernel import PQError, Session
from pq_kernel.session.ide.analysis import analyser
from pq_kernel.session.ide.analysis.quick_fixes import quick_fixes

CORRECT = """correct : Bool -> Qubit -> Qubit -> Qubit * Qubit
correct flip a b =
  let c = H a
      d = if flip then X b else Z b
  in CNOT c d
"""


def at(text, cursor="‸", session=None):
    return (session or Session()).analyse(text.replace(cursor, "")), text.index(cursor)


@pytest.mark.parametrize(
    "place, written, type, alive",
    [
        ("H a", "H", "Qubit -> Qubit", "a b"),
        ("a\n ", "a", "Qubit", "a b"),
        ("flip then", "flip", "Bool", "b c"),
        ("b else", "b", "Qubit", "b c"),
        ("Z b", "Z", "Qubit -> Qubit", "b c"),
        ("c d", "c", "Qubit", "c d"),
        ("d\n", "d", "Qubit", "d"),
        ("if ", "if flip then X b else Z b", "Qubit", "b c"),
        ("correct flip", "correct", "Bool -> Qubit -> Qubit -> Qubit * Qubit", ""),
        ("Bool", "Bool", "Type", ""),
    ],
)
def test_the_type_and_the_live_variables(place, written, type, alive):
    found = Session().analyse(CORRECT).type_at(CORRECT.index(place))
    assert (found.span.text, found.text, [each.name for each in found.alive]) == (written, type, alive.split())


@pytest.mark.parametrize(
    "text, type, alive",
    [
        ("f : Vec Qubit (n + 1) -> Vec Qubit (n + 1)\nf (q :: r) = H q :: ‸r", "Vec Qubit n", "r"),
        ("f q = H ‸r where r = X q", "Qubit", "r"),
        ("f q = H r where r = X ‸q", "Qubit", "q"),
        ("f q = CNOT (Hh q) ‸?next", "Qubit", ""),
        ("twice x = (‸x, x)", "a", ""),
        ("same x = ‸x", "a", "x"),
        ("-- 😀\r\nlet a = Init0 ()\r\nlet b = Init0 ()\r\n:probs H ‸b", "Qubit", "a b"),
        ("f : Qubit -> Qubit\nf q = X (H ‸q", "Qubit", "q"),
        ("CNOT (‸H", "Qubit -> Qubit", ""),
        ("f q = (H q\ng r = X ‸r", "Qubit", "r"),
    ],
)
def test_types_in_arms_and_beside_mistakes(text, type, alive):
    analysis, offset = at(text)
    found = analysis.type_at(offset)
    assert (found.text, [each.name for each in found.alive]) == (type, alive.split())


def test_a_linear_variable_has_one_use_on_each_path():
    analysis, binding = Session().analyse(CORRECT), CORRECT.index("b =")
    uses = [CORRECT.index("b else"), CORRECT.index("b\n  in")]
    for offset in (binding, *uses):
        found = analysis.uses_at(offset)
        assert (found.binding.start, [use.start for use in found.uses]) == (binding, uses)
    assert analysis.uses_at(CORRECT.index("flip")) is analysis.uses_at(10_000) is analysis.type_at(-1) is None


def test_a_name_that_is_bound_again_is_another_variable(pq):
    pq("let q = Init0 ()")
    text = "let q = H q\nlet q = H q\nX q"
    for prefix in ("", "\n\n"):  # the second time from memory
        analysis, start = pq.analyse(prefix + text), len(prefix)
        found = [analysis.uses_at(start + offset) for offset in (10, 4, 16)]
        assert [each.binding.source.name for each in found] == ["cell 1", "cell 2", "cell 2"]
        assert [(each.binding.start, [use.start - start for use in each.uses]) for each in found] == [
            (4, [10]),
            (start + 4, [22]),
            (start + 16, [26]),
        ]


def test_it_sees_the_cells_above_on_the_page_and_runs_none(monkeypatch):
    session, page = Session(), ["a", "b", "c"]
    for cell, text in zip(page, ["let q = Init0 ()", "let r = H q", "late = 3\nlet m = Meas r"], strict=True):
        session.execute(text, cell, page=page)
    assert session.analyse("let r = X q\nn = late + 1\n:probs m", "b", page).errors == []
    assert [error.code for error in session.analyse("H q", "c", page).errors] == ["linearity.used-in-another-cell"]
    assert session.analyse("let r = X q", "b").errors == []
    session.execute("let q = (Init0 (), 1)", "a", page=page)
    session.execute("let q = Init1 ()", "a", page=page)
    stale, context = session.stale_cells(page), session.context()
    monkeypatch.setattr("pq_kernel.evaluate.program.program.Program.extend", None)
    assert session.analyse("r", "c", page).type_at(0).text == "Qubit"
    assert session.analyse("loop n = loop (n + 1)\nlet z = (H r, loop 0 + 1)\n:reset all", "c", page).errors == []
    assert (session.stale_cells(page), session.context()) == (stale, context) == (["b", "c"], {"q": "Qubit"})


def test_it_is_cancelled_and_the_next_is_right():
    session, asked = Session(), []
    with pytest.raises(CancelledError):
        session.analyse(CORRECT + "x = y", cancelled=lambda: asked.append(1) or len(asked) > 10)
    assert len(asked) == 11
    assert [error.code for error in session.analyse(CORRECT + "x = y").errors] == ["scope.undefined"]


def test_a_running_cell_blocks_no_analysis_and_no_other_session(monkeypatch):
    from pq_kernel.evaluate.runtime import resource_limits

    busy, other, answers = Session(), Session(), []
    real = resource_limits.with_depth_limit

    def meanwhile():
        answers.append(busy.analyse("H True").errors[0].code)
        answers.append(other.execute("deep 0 = 0\ndeep (S k) = 1 + deep k\ndeep 50000")[-1].text)

    def in_the_middle_of_evaluation(calls, action):
        def paused():
            monkeypatch.setattr(resource_limits, "with_depth_limit", real)
            thread = threading.Thread(target=meanwhile, daemon=True)
            thread.start()
            thread.join(TIMEOUT)
            return action()

        return real(calls, paused)

    busy.execute("deep 0 = 0\ndeep (S k) = 1 + deep k")
    monkeypatch.setattr(resource_limits, "with_depth_limit", in_the_middle_of_evaluation)
    assert busy.execute("deep 300000")[-1].text == "300000 : Nat"
    assert answers == ["type.mismatch", "50000 : Nat"]


@pytest.fixture
def checked(monkeypatch):
    """The first word of each unit that is checked."""
    words, real = [], analyser.UnitRecovery
    monkeypatch.setattr(
        analyser, "UnitRecovery", lambda items, *rest: words.append(items[0].span.text.split()[0]) or real(items, *rest)
    )
    return words


CHAIN = "".join(f"f{k} : Qubit -> Qubit\nf{k} q = f{k - 1} (H q)\n" for k in range(1, 12))


@pytest.mark.parametrize("top", ["", "main q = f11 q\n"])
def test_an_edit_checks_one_definition_and_moves_the_other_mistakes(top, checked):
    session, text = Session(), top + "f0 : Qubit -> Qubit\nf0 q = BODY\n" + CHAIN + "bad q = (f3 q, q)"
    session.analyse(text.replace("BODY", "X q"))
    for body, mistakes in ("Hh q", 2), ("(H", 2), ("\n\n  T (H q)", 1):
        checked.clear()
        edited = text.replace("BODY", body)
        analysis = session.analyse(edited)
        assert (checked, len(analysis.errors)) == (["f0"], mistakes)
        assert [label.span.start for label in analysis.errors[-1].labels] == [len(edited) - 2, len(edited) - 5]
        assert analysis.definition_at(edited.rindex("f3")).start == edited.index("f3 :")


@pytest.mark.parametrize(
    "text, right, wrong",
    [
        ("s : Nat -> Nat\ns n = n + X\nv : Vec Qubit (s 1) -> Vec Qubit 3\nv qs = qs", "2", "1"),
        ("f : Qubit -> Qubit\nf q = X\ng q = f q\nc = reverse (box Qubit g)", "H q", "init (measure q)"),
        ("f q = X\ng q = H (f q)", "H q", "Meas q"),
        ("let a = X\nlet b = H a", "Init0 ()", "Meas (Init0 ())"),
    ],
)
def test_an_edit_reaches_what_depends_on_it(text, right, wrong):
    session = Session()
    found = [session.analyse(text.replace("X", each)).errors for each in (right, wrong, "?h", right, "?h", wrong)]
    with pytest.raises(PQError) as raised:
        Session().execute(text.replace("X", wrong))
    codes = [[], [raised.value.code], ["type.unfilled-hole"], [], ["type.unfilled-hole"], [raised.value.code]]
    assert [[error.code for error in errors] for errors in found] == codes


@pytest.mark.parametrize(
    "text, mended",
    [
        ("-- The transform.\nf qs = qft qs", 'import "fourier"\n-- The transform.\nf qs = qft qs'),
        ("f q = mesure q", "f q = measure q"),
        ("f qubit = H qubt", "f qubit = H qubit"),
        ("f q = hadamard q", "f q = H q"),
        ("f q r = if Meas q then X r else r", "f q r = if dynlift (Meas q) then X r else r"),
        ("f : Bit -> Qubit\nf b = init b", "f : Bit -> Qubit\nf b = init (dynlift b)"),
        ("f q = not (Meas q)", "f q = not (dynlift (Meas q))"),
        ("f q = case Meas q of\n  True -> 1\n  _ -> 0", "f q = case dynlift (Meas q) of\n  True -> 1\n  _ -> 0"),
    ],
)
def test_a_quick_fix_mends_its_mistake(text, mended):
    analysis = Session().analyse(text)
    for span, new in reversed(quick_fixes(analysis, *analysis.errors)[0].edits):
        text = text[: span.start] + new + text[span.end :]
    assert text == mended
    Session().execute(text)


def test_bad_arguments_are_errors():
    for call in (lambda s: s.analyse(3), lambda s: s.analyse("1", page="abc"), lambda s: s.analyse_file("absent.pq")):
        with pytest.raises(PQError) as raised:
            call(Session())
        assert "internal" not in raised.value.code


def test_a_file_that_the_cell_will_write_is_not_missing(tmp_path):
    session = Session(tmp_path)
    assert session.analyse("n = 3\n:save today.pq\n:reset all\n:load today.pq\nn + 1").errors == []
    assert [error.code for error in session.analyse(":load today.pq\nn + 1").errors] == ["scope.no-source-file"]
