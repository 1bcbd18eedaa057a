"""Logic on bit wires, against truth tables and known probabilities."""

import random
import re
from collections import Counter
from itertools import product

import pytest

TABLES = {"BAnd": lambda a, b: a & b, "BOr": lambda a, b: a | b, "BXor": lambda a, b: a ^ b}
HELPERS = """
    coin () = Meas (H (Init0 ()))
    third () = Meas (Ry (2 * asin (sqrt (1 / 3))) (Init0 ()))
    cx b = controlBit (box Qubit X) (b, Init0 ())
    adder : Bit * Bit -> Bit * Bit
    adder (a, b) = let (a, c) = BCopy a; (b, d) = BCopy b in (BAnd a b, BXor c d)
"""
ADDER = {"(0, 0)": 1 / 4, "(0, 1)": 1 / 2, "(1, 0)": 1 / 4}


@pytest.fixture
def pq(pq):
    pq(HELPERS)
    return pq


def close(counts, distribution):
    counts = getattr(counts, "counts", counts)
    total = sum(counts.values())
    assert {key: count / total for key, count in counts.items()} == pytest.approx(distribution, abs=0.04)


@pytest.mark.parametrize("gate", TABLES)
def test_truth_tables(pq, gate):
    for a, b in product((0, 1), repeat=2):
        pq.gives(f"{gate} (BInit{a} ()) (BNot (Meas (H (H (Init{1 - b} ())))))", {str(TABLES[gate](a, b)): 1})


def formula(rng, depth):
    """A term, and the chance that it is 1."""
    if not depth:
        return rng.choice([("coin ()", 1 / 2), ("coin ()", 1 / 2), ("BInit0 ()", 0), ("BInit1 ()", 1)])
    (left, p), (right, q), gate = formula(rng, depth - 1), formula(rng, depth - 1), rng.choice(list(TABLES))
    chance = sum(TABLES[gate](a, b) * (p if a else 1 - p) * (q if b else 1 - q) for a, b in product((0, 1), repeat=2))
    term = f"{gate} ({left}) ({right})"
    return (f"BNot ({term})", 1 - chance) if rng.random() < 0.4 else (term, chance)


@pytest.mark.parametrize("seed", range(4))
def test_formulas_steer_gates_and_lifts_here_and_in_cirq(pq, seed):
    import cirq

    term, chance = formula(random.Random(seed), 2)
    program = f"let (a, b) = BCopy ({term}); (a, q) = cx a in (a, q, if dynlift b then Init1 () else Init0 ())"
    expected = {key: p for key, p in {"(1, 1, 1)": chance, "(0, 0, 0)": 1 - chance}.items() if p}
    pq.gives(program, expected)
    close(pq.run(program, shots=1000, seed=1, backend=cirq.Simulator(seed=1)), expected)


@pytest.mark.parametrize("backend", ["auto", "stim", "statevector", "density"])
def test_errors_in_reading_come_before_the_logic_and_gates_on_bits_have_none(pq, backend):
    program = "let (a, b) = BCopy (Meas (Init1 ())) in (BAnd a (BNot (Meas (Init0 ()))), BNot (BNot b))"
    counts = pq.run(program, shots=4000, seed=1, noise="readout:0.2", backend=backend)
    close(counts, {"(1, 1)": 0.64, "(0, 1)": 0.16, "(0, 0)": 0.2})
    for noise in ("depolarize:0.3", "damp:0.3", "idle:0.3"):
        if (backend, noise) != ("stim", "damp:0.3"):
            program = "let (a, b) = BCopy (coin ()) in BNot (BXor a b)"
            assert pq.run(program, shots=200, seed=1, noise=noise, backend=backend).counts == {"1": 200}


def test_logic_under_a_lifted_condition(pq):
    pq.gives("let b = third () in if measure (H (Init0 ())) then BNot b else b", {"0": 0.5, "1": 0.5})
    pq.gives("let b = third () in if measure (H (Init0 ())) then BAnd b (coin ()) else b", {"0": 0.75, "1": 0.25})
    pq.gives("if measure (H (Init0 ())) then BInit1 () else BInit0 ()", {"0": 0.5, "1": 0.5})
    pq.gives("if measure (H (Init0 ())) then BInit1 () else coin ()", {"0": 0.25, "1": 0.75})


def test_logic_under_control_bit(pq):
    pq("inner = box (Bit * Bit) adder\nc = controlBit (box (Bit * Bit) (\\p -> let (x, y) = inner p in (BNot y, x)))")
    for on, a, b in product((0, 1), repeat=3):
        x, y = (1 - (a ^ b), a & b) if on else (a, b)
        given = f"(Meas (Init{on} ()), (BInit{a} (), Meas (Init{b} ())))"
        pq.gives(f"c {given}", {f"({on}, ({x}, {y}))": 1})
        pq.gives(f"controlBit c (BInit1 (), {given})", {f"(1, ({on}, ({x}, {y})))": 1})
        pq.gives(f"controlBit c (BInit0 (), {given})", {f"(0, ({on}, ({a}, {b})))": 1})


@pytest.mark.parametrize(
    "term",
    [
        "control (box Bit BNot)",
        "control (box (Bit * Bit) adder)",
        "control (box Bit (box Bit BNot))",
        "reverse (box (Bit * Bit) adder)",
        "reverse (box Bit BCopy)",
    ],
)
def test_what_is_not_quantum_is_refused(pq, term):
    assert "bit-logic" in pq.rejects(term, "effect").code


def test_equivalence(pq):
    pq(":assert box (Bit * Bit) (\\(a, b) -> BNot (BAnd a b)) == box (Bit * Bit) (\\(a, b) -> BOr (BNot a) (BNot b))")
    pq(":assert box Qubit (\\q -> BNot (Meas q)) == box Qubit (\\q -> Meas (X q))")
    pq(":assert reverse (box Bit BNot) == box Bit BNot")
    with pytest.raises(Exception, match="differ|not"):
        pq(":assert box (Bit * Bit) (uncurry BOr) == box (Bit * Bit) (uncurry BXor)")


def test_a_lifted_result_is_followed_gate_by_gate(pq):
    text = pq(":step branch=u:1 let (a, b) = CNOT (H (Init0 ())) (Init0 ()); u = dynlift (BNot (Meas a)) in (u, b)")
    assert text[-1].text.rstrip().splitlines()[-2] == "BNot a: u = 1, probability 1/2  |b⟩ = |0⟩"


def test_openqasm_gives_the_same_counts_when_read_back(pq, tmp_path):
    from qiskit import qasm3
    from qiskit_aer import AerSimulator

    pq(f":export {tmp_path / 'adder.qasm'} adder (coin (), coin ())")
    counts = (
        AerSimulator(seed_simulator=1).run(qasm3.load(str(tmp_path / "adder.qasm")), shots=2000).result().get_counts()
    )
    found = Counter()
    for key, count in counts.items():
        b1, b0 = [int(bit) for bit in key.replace(" ", "")][2:]
        assert key.replace(" ", "")[:2] == f"{b0 ^ b1}{b0 & b1}"
        found[f"({b0 & b1}, {b0 ^ b1})"] += count
    close(found, ADDER)


def test_stim_takes_parities_and_refuses_the_rest(pq, tmp_path):
    import stim

    pq(f":export {tmp_path / 'xor.stim'} snd (let (b, q) = cx (BNot (BXor (coin ()) (coin ()))) in (Discard b, q))")
    shots = stim.Circuit.from_file(str(tmp_path / "xor.stim")).compile_sampler(seed=1).sample(50)
    assert all(row.sum() % 2 == 1 for row in shots)
    assert "xor of some" in str(pq.rejects(f":export {tmp_path / 'and.stim'} cx (BAnd (coin ()) (coin ()))", "backend"))


def test_pictures_counts_and_reductions_name_the_gates(pq):
    assert all(word in pq(":draw adder")[-1].text for word in ("COPY", "AND", "XOR"))
    counted = pq(":count adder")[-1].text
    assert re.search(r"BCopy +2", counted) and re.search(r"BAnd +1", counted) and "compiling" not in counted
    reduced = pq(":reduce view=state dynlift (uncurry BOr (adder (BInit1 (), BNot (BInit0 ()))))")
    assert "True]" in reduced[-1].text
    assert "a value" in pq(":reduce controlBit (box (Bit * Bit) adder) (BInit1 (), (coin (), BInit1 ()))")[-1].text


def test_a_device_computes_the_result_from_its_readings(pq):
    from pq_kernel.backends.formats.lowering import lower
    from pq_kernel.backends.formats.readout import Readout
    from pq_kernel.limits import Limits

    listing = lower(pq.circuit("adder (coin (), coin ())").tree, "deferred", "a device", Limits())
    readout = Readout.from_json(listing.readout.to_json())
    assert len(listing.ops) == 2
    assert [readout.outcome({0: a, 1: b}) for a, b in product((0, 1), repeat=2)] == [
        "(0, 0)",
        "(0, 1)",
        "(0, 1)",
        "(1, 0)",
    ]


def test_they_are_circuits_too(pq):
    pq.gives("apply(BAnd, (apply(BInit1, ()), apply(BNot, third ())))", {"0": 1 / 3, "1": 2 / 3})
    pq.gives("controlBit BNot (BInit1 (), BInit0 ())", {"(1, 1)": 1})
