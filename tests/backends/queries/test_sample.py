import math
import subprocess
import sys

import pytest
from support.endless import TIMEOUT
from support.simulation import FAN_OUT, FLIPS, RETRY, assert_sampled_from, tree

from pq_kernel import PQError
from pq_kernel.backends.queries.sample import run
from pq_kernel.backends.simulators import simulator_selection
from pq_kernel.backends.simulators.state_vector import StateVector

SIMULATORS = ["auto", "statevector", "density", "stim"]


@pytest.mark.parametrize(
    ("expression", "simulator"),
    [
        ("CCX (Init1 ()) (X (Init0 ())) (Init0 ())", "boolean"),
        ("CNOT (H (Init0 ())) (Init0 ())", "stim"),
        ("Rz (pi / 2) (H (Init0 ()))", "stim"),
        ("Phase 0.000001 (H (Init0 ()))", "statevector"),
        ("CPhase (pi / 2) (H (Init0 ())) (H (Init0 ()))", "statevector"),
        ("T (H (Init0 ()))", "statevector"),
    ],
)
def test_auto_picks_by_the_gates(pq, expression, simulator):
    assert run(tree(pq, expression), 1).backend == simulator


def test_auto_picks_qsim_for_a_wide_circuit_and_does_without_it(pq, monkeypatch):
    pytest.importorskip("qsimcirq")
    pq(FAN_OUT)
    wide = tree(pq, "fanOut (Ry 1.0 (Init0 ())) (zeros 16)")
    truth = {str([0] * 17): math.cos(0.5) ** 2, str([1] * 17): math.sin(0.5) ** 2}
    result = run(wide, 2000, seed=1)
    assert result.backend == "qsim"
    assert_sampled_from(result.counts, truth)

    def absent(name):
        raise ImportError(f"No module named {name!r}")

    monkeypatch.setattr(simulator_selection, "load", absent)
    assert run(wide, 1).backend == "statevector"
    with pytest.raises(PQError, match="qsim is not available: No module named 'qsimcirq'"):
        run(wide, backend="qsim")


def test_qsim_takes_many_controls_and_a_circuit_too_long_for_one_call(pq):
    pytest.importorskip("qsimcirq")
    turn = "control (control (control (box Qubit (Ry pi))))"
    expression = f"{turn} (H (Init0 ()), (Init1 (), (iterate 4104 T (Init1 ()), Init0 ())))"
    counts = pq.run(expression, seed=1, backend="qsim").counts
    assert_sampled_from(counts, {"(0, (1, (1, 0)))": 0.5, "(1, (1, (1, 1)))": 0.5})


def test_a_non_clifford_gate_may_first_be_met_in_a_later_branch(pq):
    pq.use("coin")
    pq("late : Qubit -> Qubit\nlate q = if coin () then (if coin () then Ry 1.0 q else q) else q")
    result = run(tree(pq, "let (a, b) = CNOT (S (H (Init0 ()))) (Init0 ()) in (late a, b)"), 20_000, seed=1)
    flipped = math.sin(0.5) ** 2 / 8
    assert result.backend == "statevector"
    assert_sampled_from(
        result.counts, {"(0, 0)": 0.5 - flipped, "(1, 1)": 0.5 - flipped, "(0, 1)": flipped, "(1, 0)": flipped}
    )


def test_a_wide_clifford_beginning_may_have_a_narrow_non_clifford_end(pq):
    pq(FAN_OUT)
    pq("""
        keepOne : Vec Qubit (S n) -> Qubit
        keepOne (q :: qs) = let () = discard qs in q
    """)
    result = run(tree(pq, "Ry 1.0 (keepOne (fanOut (H (Init0 ())) (zeros 59)))"), 2000, seed=1)
    assert_sampled_from(result.counts, {"0": 0.5, "1": 0.5})


def test_boolean_circuits_run_at_any_width_on_measured_inputs(pq):
    pq.use("coin")
    pq("""
        conjoin : Qubit -> Vec Qubit n -> Vec Qubit (n + 1)
        conjoin q [] = [q]
        conjoin q (r :: rs) =
          let (q, one, r) = CCX q (Init1 ()) r
              () = Term1 one
          in q :: conjoin r rs
    """)
    assert pq.run("conjoin (Init1 ()) (zeros 299)", shots=5, backend="boolean").counts == {str([1] * 300): 5}
    assert pq.run("conjoin (init (coin ())) (zeros 299)", seed=1).counts.keys() == {str([0] * 300), str([1] * 300)}


@pytest.mark.parametrize(("turn", "heads"), [("H", 0.5), ("(Ry 1.0)", math.sin(0.5) ** 2)])
def test_hundreds_of_independent_coins(pq, turn, heads):
    pq(FLIPS)
    counts = pq.run(f"flips {turn} 200", shots=100, seed=1).counts
    assert set(counts.values()) == {1}
    assert "".join(counts).count("True") / 20_000 == pytest.approx(heads, abs=0.02)


def test_a_hundred_million_shots_are_dealt_out_without_being_drawn(pq):
    pq(RETRY)
    assert_sampled_from(pq.run("retry (pi / 2) (Init0 ())", shots=10**8, seed=1).counts, {"0": 2 / 3, "1": 1 / 3})


def test_equal_branches_merge_so_teleportations_cost_linear_work(pq, monkeypatch):
    pq.use("teleport")
    applied = []
    apply = StateVector.apply
    monkeypatch.setattr(StateVector, "apply", lambda *arguments: applied.append(1) or apply(*arguments))
    counts = pq.run("iterate 20 teleport (Ry 1.0 (Init0 ()))", shots=1000, seed=1, backend="statevector").counts
    assert_sampled_from(counts, {"0": math.cos(0.5) ** 2, "1": math.sin(0.5) ** 2})
    assert 20 * 3 <= len(applied) <= 20 * 8


@pytest.mark.parametrize("backend", SIMULATORS)
def test_seeded_runs_repeat_and_other_seeds_differ(pq, backend):
    built = tree(pq, "(measure (H (Init0 ())), map H (zeros 3))")
    assert (
        run(built, 500, 7, backend).counts == run(built, 500, 7, backend).counts != run(built, 500, 8, backend).counts
    )


@pytest.mark.parametrize("backend", SIMULATORS)
@pytest.mark.parametrize(("qubit", "found"), [("H (Init0 ())", "probability 0.5"), ("Init1 ()", "it is |1⟩")])
def test_a_false_assertion_points_at_its_gate(pq, backend, qubit, found):
    pq("finish : Qubit -> Unit\nfinish q =\n  Term0 q")
    error = pq.rejects(f":run shots=1 backend={backend} finish ({qubit})", "runtime")
    assert (error.line, error.column) == (3, 3)
    assert found in error.message


@pytest.mark.parametrize("backend", SIMULATORS)
def test_an_assertion_under_a_condition_holds_only_there(pq, backend):
    pq.use("coin")
    pq("scratch = box Qubit (\\q -> let () = Term1 (X (Init0 ())) in X q)")
    counts = pq.run(
        "let u = coin () in (u, if u then scratch (Init0 ()) else Init0 ())", seed=1, backend=backend
    ).counts
    assert counts.keys() == {"(False, 0)", "(True, 1)"}


@pytest.mark.parametrize(
    ("backend", "expression", "reason"),
    [
        ("stim", "T (H (Init0 ()))", "cannot run `T`"),
        ("boolean", "H (Init0 ())", "cannot run `H`"),
        ("auto", "Mystery (Init0 ())", "`Mystery` has no known matrix"),
        ("abacus", "Init0 ()", "no back end called `abacus`"),
    ],
)
def test_what_cannot_run_is_refused_with_the_reason(pq, backend, expression, reason):
    pq("gate Mystery : Qubit -> Qubit")
    with pytest.raises(PQError, match=reason) as failure:
        run(tree(pq, expression), backend=backend)
    assert failure.value.kind == "backend"


@pytest.mark.parametrize(
    "options", [{"shots": 0}, {"shots": 2.5}, {"shots": 10**9}, {"seed": -1}, {"seed": "a"}, {"config": "x"}]
)
def test_bad_options_are_refused(pq, options):
    with pytest.raises(PQError, match="shots|seed|config"):
        run(tree(pq, "Init0 ()"), **options)


@pytest.mark.parametrize("backend", ["auto", "statevector", "density"])
def test_too_wide_is_refused_with_the_width_and_a_way_out(pq, backend):
    pq(FAN_OUT)
    error = pq.rejects(f":run backend={backend} fanOut (T (H (Init0 ()))) (zeros 59)", "limit")
    assert "60 qubits" in error.message
    assert "backend=stim" in error.hint


def test_a_program_that_never_stops_lifting_meets_the_limit(pq):
    pq(RETRY)
    pq(":set max_lifts 50")
    pq.rejects(":run retry 0.0 (Init0 ())", "limit")


def test_progress_is_reported_and_an_interrupt_stops_the_run(pq):
    long = tree(pq, "iterate 6000 (\\q -> T (H q)) (Init0 ())")
    reports = []
    run(long, 1, progress=lambda *report: reports.append(report))
    done = [done for label, done, total in reports if label == "gates" and done <= total]
    assert len(done) > 1
    assert done == sorted(done)

    def interrupt(*report):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(long, 1, progress=interrupt)


def test_a_first_clifford_run_does_not_import_cirq():
    script = """
import sys
from pq_kernel import Session
Session().execute(":run CNOT (H (Init0 ())) (Init0 ())")[-1].text
print("stim" in sys.modules, "cirq" in sys.modules)
"""
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=TIMEOUT).stdout
        == "True False\n"
    )
