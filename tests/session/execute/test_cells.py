"""What cells show, and that a cell is all or nothing."""

import subprocess
import sys
import threading

import pytest
from support.endless import TIMEOUT

from pq_kernel import PQError
from pq_kernel.errors import InternalFault
from pq_kernel.session.execute import effects


def texts(outputs):
    return [output.text for output in outputs]


def test_a_pure_value_is_only_text(pq):
    pq("let q = Init0 ()")
    (output,) = pq("6 * 7")
    assert output.mimebundle() == {"text/plain": "42 : Nat"}


def test_declarations_show_their_types_together(pq):
    assert texts(pq("double n = 2 * n + toReal 0\nsize = 3")) == ["double : Real -> Real\nsize = 3 : Nat"]


def test_statements_show_their_bindings_and_one_picture(pq):
    bindings, picture = pq("let a = H (Init0 ())\nlet b = Init0 ()\nlet (a, b) = CNOT a b")
    assert bindings.text == "a : Qubit\nb : Qubit"
    assert set(picture.mimebundle()) == {"image/svg+xml", "text/plain"}


def test_a_preview_says_what_it_would_have_used(pq):
    pq("let q = Init0 ()")
    note, picture = pq("H q")
    assert note.kind == "note" and "`q`" in note.text
    assert picture.text.startswith("H q : Qubit")
    assert pq.context() == {"q": "Qubit"}


@pytest.mark.parametrize("cell", ["flip = box Qubit X", "flip = box Qubit X\nflip"])
def test_a_boxed_circuit_is_drawn_with_its_name_and_type(pq, cell):
    picture = pq(cell)[-1]
    assert picture.has_picture and picture.text.startswith("flip : Circ(Qubit, Qubit)")


def test_a_box_that_depends_on_a_lift_is_still_shown(pq):
    pq("let u = measure (H (Init0 ()))")
    assert "Circ(Qubit, Qubit)" in pq("if u then box Qubit X else box Qubit H")[-1].text


def test_a_huge_value_is_cut_short(pq):
    pq("upTo : Nat -> List Nat\nupTo Z = Nil\nupTo (S n) = Cons n (upTo n)")
    assert len(pq("upTo 20000")[-1].text) < 5000
    assert len(pq.value("upTo 20000")) == 20000


def test_cells_are_numbered_in_messages(pq):
    pq("1")
    assert "cell 2, line 1" in str(pq.rejects("nowhere", "scope"))
    assert "cell 40, line 1" in str(pq.rejects("nowhere", "scope", number=40))


def test_a_failed_cell_leaves_no_declaration_setting_or_file(pq, tmp_path):
    cell = f'f x = x\n:set shots 5\n:save "{tmp_path}/s.pq"\n:export "{tmp_path}/h.qasm" H\nnowhere'
    pq.rejects(cell, "scope")
    pq.rejects("f", "scope")
    assert pq.settings.shots == 1000
    assert list(tmp_path.iterdir()) == []


def test_an_interrupt_while_drawing_keeps_the_session(pq, tmp_path):
    def interrupt(output):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pq(f'let q = Init0 ()\n:save "{tmp_path}/s.pq"', prepare=interrupt)
    assert pq.context() == {}
    assert list(tmp_path.iterdir()) == []


def test_a_cell_that_is_not_committed_changes_nothing(pq):
    assert pq("let q = Init0 ()\n:quit", commit=False)
    assert pq.context() == {} and not pq.finished


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        pytest.param(KeyError, "runtime", marks=pytest.mark.internal_fault),
        (RecursionError, "limit"),
        (MemoryError, "limit"),
    ],
)
def test_faults_become_errors_and_the_session_lives(pq, monkeypatch, fault, kind):
    def broken(*_):
        raise fault

    pq("let q = Init1 ()")
    limit = sys.getrecursionlimit()
    with monkeypatch.context() as patch:
        patch.setattr(effects, "_extend", broken)
        error = pq.rejects("let q = X q", kind)
    assert ("our bug" in str(error)) == (fault is KeyError)
    assert sys.getrecursionlimit() == limit
    pq.gives("q", {"1": 1})


@pytest.mark.internal_fault
def test_a_fault_in_a_lazy_picture_is_ours_too(pq, monkeypatch):
    picture = pq("box Qubit H")[-1]
    monkeypatch.setattr("pq_kernel.render.diagrams.circuit_diagram.circuit_picture", None)
    for form in (lambda: picture.text, picture.mimebundle, picture.metadata):
        with pytest.raises(InternalFault):
            form()


def test_threads_take_turns(pq):
    pq("let q = Init0 ()")
    threads = [threading.Thread(target=lambda: [pq("let q = X q") for _ in range(10)], daemon=True) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(TIMEOUT)
    assert pq.circuit().gate_counts() == {"Init0": 1, "X": 40}


def test_a_cell_must_be_text(pq):
    with pytest.raises(PQError, match="str"):
        pq.execute(b"1 + 1")


def test_the_status_counts_wires_and_branches(pq):
    pq("let (a, m, u) = (Init0 (), Meas (Init0 ()), measure (H (Init0 ())))")
    assert str(pq.status()) == "1 qubit, 1 bit, 2 branches"


def test_a_first_expression_imports_nothing_heavy():
    program = (
        "import sys, pq_kernel; print(pq_kernel.Session().execute('1 + 1')[0].text);"
        "print([name for name in ('numpy', 'cirq', 'matplotlib', 'IPython', 'stim') if name in sys.modules])"
    )
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=TIMEOUT).stdout
        == "2 : Nat\n[]\n"
    )


def test_an_import_names_the_files_own_definitions(pq):
    shown = pq('import "grover"')[0].text
    assert "`grover`" in shown and "from its imports" in shown


def test_a_notebook_gets_verdicts_in_colour(pq):
    bundle = pq(":assert 1 < 2")[0].mimebundle()
    assert bundle["text/plain"] == "✓ 1 < 2"
    assert "#009e73" in bundle["text/html"] and "1 &lt; 2" in bundle["text/html"]


def test_a_terminal_without_unicode_gets_verdicts_in_words(pq):
    assert pq(":assert 1 < 2")[0].terminal_text(unicode=False) == "ok: 1 < 2"


def test_a_picture_is_not_preceded_by_its_own_title(pq):
    assert [output.text.splitlines()[0] for output in pq("f q = H q\n:draw f")] == ["f : Qubit -> Qubit"]


def test_a_variable_that_its_own_cell_uses_up_is_not_listed(pq):
    assert pq("let q = Init0 ()\nlet m = Meas q")[0].text == "m : Bit"


def test_a_wire_shows_its_first_name_on_the_left_and_its_latest_on_the_right(pq):
    pq("let a = Init1 ()\nlet m = Meas a")
    wire = pq(":draw")[0].text.splitlines()[1]
    assert (wire[0], wire[-1]) == ("a", "m")
    assert "Init1 a" in pq(":step")[0].text
