"""Values from Python, results in Python, and the `%%pq` magic."""

import sys

import cirq
import numpy as np
import pytest
from IPython.core.completer import provisionalcompleter
from IPython.core.interactiveshell import InteractiveShell
from support.endless import InterruptedAsItGoes
from traitlets.config import Config

from pq_kernel import PQError, Session


@pytest.mark.parametrize(
    ("value", "type_"),
    [
        (True, "Bool"),
        (3, "Nat"),
        (-0.5, "Real"),
        ((1, True, 2.0), "Nat * Bool * Real"),
        ([[1], [2]], "Vec (Vec Nat 1) 2"),
    ],
)
def test_values_go_in_and_come_back(pq, value, type_):
    pq.define("x", value)
    assert (pq.type_of("x"), pq.value("x")) == (type_, value)


def test_matrices_and_circuits_become_boxes(pq):
    matrix = cirq.testing.random_unitary(4, random_state=1)
    circuit = cirq.testing.random_circuit(3, 5, 1.0, random_state=2)
    pq.define("u", matrix)
    pq.define("c", circuit)
    assert pq.type_of("u") == "Circ(Qubit * Qubit, Qubit * Qubit)"
    assert np.allclose(pq.session.unitary("reverse u"), matrix.conj().T)
    assert np.allclose(pq.session.unitary("c"), cirq.unitary(circuit))


@pytest.mark.parametrize(("name", "value"), [("x", "text"), ("x", np.ones((2, 2))), ("a b", 1), ("let", 1), (3, 1)])
def test_bad_definitions_are_refused(pq, name, value):
    with pytest.raises(PQError) as failure:
        pq.define(name, value)
    assert failure.value.kind in ("type", "syntax")


def test_states_convert(pq):
    pq("let (a, b) = (Init1 (), H (Init0 ()))")
    assert pq.state().qubits == ("a", "b")
    assert np.allclose(pq.state(), np.array([0, 0, 1, 1]) / np.sqrt(2))
    assert pq.state().to_cirq().qid_shape == (2, 2)
    pq("let (u, b) = peek b")
    assert np.allclose(pq.state("b"), np.eye(2) / 2)
    assert np.allclose(pq.state("b", branch={"u": True}), [0, 1])


def test_results_display_richly(pq):
    pq("let q = H (Init0 ())")
    for result in (pq.circuit(), pq.probabilities(), pq.run(shots=10), pq.state()):
        data, metadata = result._repr_mimebundle_()
        assert "<svg" in data["image/svg+xml"] and data["text/plain"] and metadata["image/svg+xml"]["alt"]
    assert pq.circuit().draw(view="tree").axes
    with pytest.raises(PQError, match="depth"):
        pq.circuit().draw(dept=1)


def test_samplers_and_noise_come_from_python(pq):
    assert pq.run("Init1 ()", shots=5, backend=cirq.Simulator()).counts == {"1": 5}
    pq.set(noise=cirq.bit_flip(1.0))
    assert "from Python" in pq(":set noise")[0].text
    assert pq.probabilities("X (Init0 ())") != pq.probabilities("X (Init0 ())", noise="none")


def test_keywords_are_checked():
    for settings in ({"shot": 1}, {"shots": 1.5}, {"lifting": "maybe"}):
        with pytest.raises(PQError):
            Session(**settings)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # the shell replaces it
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.run_cell("%load_ext pq_kernel").raise_error()
    yield shell
    InteractiveShell.clear_instance()


def test_the_magic_shares_its_session_and_rewinds(shell, capsys):
    shell.run_cell("%%pq\nlet q = Init1 ()", cell_id="a")
    for _ in range(2):
        assert shell.run_cell("for _ in range(3):\n    %pq let q = T q", cell_id="b").success
    assert shell.user_ns["pq"].circuit().gate_counts() == {"Init1": 1, "T": 3}
    assert "q : Qubit" in capsys.readouterr().out
    assert shell.run_cell("%pq").result is shell.user_ns["pq"]


def test_an_interrupt_that_python_drops_stops_a_loop_of_magics(shell, capsys, monkeypatch, interruptible):
    session = shell.user_ns["pq"]
    execute = session.execute
    monkeypatch.setattr(session, "execute", lambda *a, **k: InterruptedAsItGoes.drop_one() and execute(*a, **k))
    result = shell.run_cell("for turn in range(3):\n    %pq 1")
    assert isinstance(result.error_in_exec, KeyboardInterrupt) and shell.user_ns["turn"] == 0
    shown = "".join(capsys.readouterr())
    assert "Interrupted." in shown and "Traceback" not in shown


def test_the_magic_leaves_braces_and_dollars_alone(shell):
    assert shell.run_cell("n = 5\n%pq n = 2\n%pq :assert (S $n) ~ {3: 1}").success


def test_an_error_in_the_magic_fails_the_cell_without_a_traceback(shell, capsys):
    shell.execution_count = 7
    assert not shell.run_cell("%%pq\nnowhere", store_history=True).success
    shown = capsys.readouterr().out
    assert "nowhere" in shown and "cell 7, line 2" in shown and "Traceback" not in shown


@pytest.mark.parametrize(
    ("text", "whole"),
    [("%pq dynl", "%pq dynlift"), ("%%pq\nlet u = dynl", "%%pq\nlet u = dynlift"), ("%%pq\n:pro", "%%pq\n:probs")],
)
def test_the_magic_completes(shell, text, whole):
    with provisionalcompleter():
        assert [text[: found.start] + found.text for found in shell.Completer.completions(text, len(text))] == [whole]
