"""The `oracles` library, against matrices and against the same functions written in Python."""

import random
from itertools import pairwise

import numpy as np
import pytest

from pq_kernel.circuit.logic import reversible_logic

DEFINITIONS = """
    import "oracles"
    import "registers"
    import "equations"

    parity : Vec Bool n -> Bool
    parity [] = False
    parity (x :: xs) = if x then not (parity xs) else parity xs

    halves : (n : Nat) -> !(Vec Bool n -> Vec Bool n -> a) -> Vec Bool (n + n) -> a
    halves n f xs = let (a, b) = splitAt n xs in f a b

    numbers : (n : Nat) -> !(Nat -> Nat -> a) -> Vec Bool (n + n) -> a
    numbers n f xs = halves n (\\a b -> f (fromBits a) (fromBits b)) xs

    firstTrue : Vec Bool n -> Maybe Nat
    firstTrue [] = Nothing
    firstTrue (True :: _) = Just 0
    firstTrue (False :: xs) = case firstTrue xs of
      Nothing -> Nothing
      Just k -> Just (k + 1)

    data Colour = Red | Green | Blue

    colourOf : Nat -> Vec Bool n -> Colour
    colourOf k xs = if at (2 * k) xs then Red else if at (2 * k + 1) xs then Green else Blue

    differ : Maybe Colour * Colour -> Bool
    differ (Just Red, Red) = False
    differ (Just Green, Green) = False
    differ (Just Blue, Blue) = False
    differ _ = True

    -- Whether neighbours on a path differ.
    coloured : (n : Nat) -> Vec Bool (2 * n) -> Bool
    coloured n xs =
      all (\\k -> differ (if k == 0 then Nothing else Just (colourOf (k - 1) xs), colourOf k xs)) (range n)

    collatz : Nat -> Nat
    collatz k = if k <= 1 then 0 else 1 + collatz (if even k then div k 2 else 3 * k + 1)
"""


@pytest.fixture
def library(pq):
    pq(DEFINITIONS)
    return pq


def size(pq, circuit):
    return sum(pq.circuit(circuit).gate_counts().values())


def assert_computes(pq, width, function, truth, inputs):
    """On basis states, where a scratch qubit that did not end at |0⟩ would be an error."""
    pq(f"oracle = oracleOf {width} ({function})")
    run = f"\\k -> let (x, y) = oracle (register {width} k, Init0 ()) in (measureRegister x == k, measure y)"
    expected = ", ".join(f"(True, {bool(truth(k))})" for k in inputs)
    pq.gives(f"map ({run}) {list(inputs)}", {f"[{expected}]": 1})


def collatz(k):
    return 0 if k <= 1 else 1 + collatz(3 * k + 1 if k % 2 else k // 2)


def coloured(k, n):
    colours = [min(k >> 2 * place & 3, 2) for place in range(n)]
    return all(one != other for one, other in pairwise(colours))


SMALL = [
    ("coloured 2", lambda k: coloured(k, 2)),
    ("\\_ -> True", lambda k: True),
    ("\\_ -> False", lambda k: False),
    ("\\[a, b, c, d] -> not a && not b", lambda k: k < 4),
    ("\\xs -> fromBits xs == 5", lambda k: k == 5),
    ("\\xs -> xs /= reverseVec xs", lambda k: f"{k:04b}" != f"{k:04b}"[::-1]),
    ("\\xs -> firstTrue xs == Just 2", lambda k: k.bit_length() == 2),
    ("\\xs -> collatz (fromBits xs) > 8", lambda k: collatz(k) > 8),
    ("\\xs -> gcd (fromBits xs) 6 == 1", lambda k: k % 6 in (1, 5)),
    ("\\xs -> sin (toReal (fromBits xs)) > 0", lambda k: np.sin(k) > 0),
    ("\\xs -> length (filter id xs) == 2", lambda k: k.bit_count() == 2),
    ("\\xs -> mod (7 ^ fromBits xs) 15 == 4", lambda k: 7**k % 15 == 4),
    ("\\xs -> let k = fromBits xs in if k < 3 then at k [True, False, True] else False", lambda k: k in (0, 2)),
    ("\\[a, b, c, d] -> (if a then (&&) else xor) b c", lambda k: k >> 1 in (1, 2, 7)),
]


@pytest.mark.parametrize(("function", "truth"), SMALL)
def test_the_matrices_are_exact(library, function, truth):
    marked = [bool(truth(k)) for k in range(16)]
    assert np.allclose(library.session.unitary(f"phaseOracleOf 4 ({function})"), np.diag((-1) ** np.array(marked)))
    flips = np.eye(32)[[row ^ marked[row // 2] for row in range(32)]]
    assert np.allclose(library.session.unitary(f"oracleOf 4 ({function})"), flips)


LOW = 2**20 - 1
WIDE = [
    ("coloured 20", lambda k: coloured(k, 20), 1_000),
    ("fold xor False", lambda k: k.bit_count() % 2, 40),
    ("parity", lambda k: k.bit_count() % 2, 40),
    ("halves 20 dotBits", lambda k: (k >> 20 & k).bit_count() % 2, 20),
    ("halves 20 (==)", lambda k: k >> 20 == k & LOW, 41),
    ("\\xs -> fromBits xs == 5", lambda k: k == 5, 1),
    ("any id", bool, 2),
    ("numbers 20 (<)", lambda k: k >> 20 < k & LOW, 400),
    ("numbers 20 (\\a b -> a + b == 5)", lambda k: (k >> 20) + (k & LOW) == 5, 600),
    ("numbers 20 (\\a b -> a * b > 2 ^ 38)", lambda k: (k >> 20) * (k & LOW) > 2**38, 15_000),
    (
        "numbers 20 (\\a b -> if b == 0 then True else even (div a b))",
        lambda k: not k & LOW or (k >> 20) // (k & LOW) % 2 == 0,
        15_000,
    ),
    ("\\xs -> countTrue xs > 20", lambda k: k.bit_count() > 20, 2_000),
    ("\\xs -> mod (fromBits xs) 3 == 0", lambda k: k % 3 == 0, 1_000),
    ("\\xs -> firstTrue xs == Just 1", lambda k: k.bit_length() == 39, 2_000),
    (
        "\\(a :: b :: xs) -> let k = fromBits [a, b] in if k < 3 then at k [True, False, True] else parity xs",
        lambda k: k >> 38 in (0, 2) or (k >> 38 == 3 and k.bit_count() % 2),
        200,
    ),
]


@pytest.mark.parametrize(("function", "truth", "most_gates"), WIDE)
def test_forty_bits_follow_the_structure(library, function, truth, most_gates):
    dice = random.Random(1)
    inputs = [dice.getrandbits(40), dice.getrandbits(40), 5, 77 << 20 | 77, int("0111" * 10, 2), 2**39 + 2**19 + 1]
    inputs = inputs if most_gates <= 1_000 else inputs[1:3]
    assert_computes(library, 40, function, truth, inputs)
    assert size(library, "oracle") <= most_gates


@pytest.mark.parametrize("bits", [4, 6, 10, 11, 20])
def test_a_comparison_grows_with_its_width_and_takes_one_ancilla(library, bits):
    counts = library.circuit(f"oracleOf {2 * bits} (numbers {bits} (<))").gate_counts()
    assert counts["Init0"] == 1 and sum(counts.values()) <= 6 * bits


def test_a_counter_overwrites_its_digits(library):
    assert_computes(library, 15, "\\xs -> countTrue xs > 7", lambda k: k.bit_count() > 7, [127, 255, 0x5555, 0x2AAA])
    assert size(library, "oracle") < 400


def random_number(dice, depth):
    """The text of an expression over the numbers `a` and `b`, here and in Python."""
    if not depth:
        return (dice.choice(["a", "b", "a", "b", str(dice.randrange(9))]),) * 2
    (x, px), (y, py), (test, ptest) = (make(dice, depth - 1) for make in (random_number, random_number, random_test))
    k = dice.randrange(1, 9)
    forms = [
        (f"({x} + {y})", f"({px} + {py})"),
        (f"({x} - {y})", f"max({px} - {py}, 0)"),
        (f"({x} * {y})", f"({px} * {py})"),
        (f"({x} ^ 2)", f"({px} ** 2)"),
        (f"(div {x} {k})", f"({px} // {k})"),
        (f"(mod {x} {k})", f"({px} % {k})"),
        (f"(div {x} ({y} + 1))", f"({px} // ({py} + 1))"),
        (f"(mod {x} ({y} + 1))", f"({px} % ({py} + 1))"),
        (f"(if {test} then {x} else {y})", f"({px} if {ptest} else {py})"),
        (f"(case {x} of {{ 0 -> {y}; S j -> j }})", f"({px} - 1 if {px} else {py})"),
    ]
    return dice.choice(forms)


def random_test(dice, depth):
    (x, px), (y, py) = random_number(dice, depth), random_number(dice, depth)
    sign = dice.choice(["<", "<=", "==", "/=", ">"])
    return f"({x} + 0 * a {sign} {y})", f"({px} {sign.replace('/', '!')} {py})"


@pytest.mark.parametrize("follows_the_network", [True, False])
def test_random_arithmetic_on_every_input(library, monkeypatch, follows_the_network):
    if follows_the_network:
        monkeypatch.setattr(reversible_logic, "tables_of", lambda *_: None)
        monkeypatch.setattr(reversible_logic, "_SIMULABLE_WIDTH", 1_000)  # so that lines are reused
    dice = random.Random(follows_the_network)
    for _ in range(10):
        ours, pythons = random_number(dice, 2)
        circuit = library.circuit(f"vectorOracleOf 6 4 (numbers 3 (\\a b -> toBits 4 {ours}))")
        operations = list(circuit.to_cirq().all_operations())
        for k in range(64):
            lines = dict(enumerate(map(int, f"{k:06b}1010")))
            for operation in operations:
                run_classically(operation, lines)
            result = eval(pythons, {"a": k >> 3, "b": k & 7}) % 16
            assert "".join(str(lines.pop(line)) for line in range(10)) == f"{k:06b}{result ^ 10:04b}", ours
            assert not any(lines.values())


def run_classically(operation, lines):
    *controls, target = (qubit.x for qubit in operation.qubits)
    values = next(iter(operation.gate.control_values.expand())) if hasattr(operation.gate, "control_values") else None
    is_flip = "X" in str(operation.gate) or "CNOT" in str(operation.gate) or "TOFFOLI" in str(operation.gate)
    if is_flip and [lines.get(line, 0) for line in controls] == list(values or [1] * len(controls)):
        lines[target] = 1 - lines.get(target, 0)


def test_an_oracle_with_scratch_qubits_can_be_reversed_and_controlled(library, monkeypatch):
    monkeypatch.setattr(reversible_logic, "tables_of", lambda *_: None)
    library("less = phaseOracleOf 4 (numbers 2 (>=))")
    assert "Init0" in library.circuit("less").gate_counts()
    signs = [-1 if k >> 2 >= k & 3 else 1 for k in range(16)]
    assert np.allclose(library.session.unitary("control (reverse less)"), np.diag([1] * 16 + signs))


def test_a_constant_keeps_its_sign_even_with_no_input(library):
    assert np.allclose(library.session.unitary("control (phaseOracleOf 0 (\\_ -> True))"), np.diag([1, -1]))


def test_grover_factors_with_no_scratch_qubit(library):
    library('import "grover"\nfactors = phaseOracleOf 8 (numbers 4 (\\a b -> a * b == 143))')
    assert "Init0" not in library.circuit("factors").gate_counts()
    found = library.probabilities("numbers 4 (\\a b -> (a, b)) (map measure (grover 8 2 factors))")
    assert found["(11, 13)"] + found["(13, 11)"] > 0.99


def test_a_function_may_use_an_earlier_measurement(library):
    library("""
        guessed () =
          let secret = map measure (uniform 3)
          in map measure (map H (phaseOracleOf 3 (dotBits secret) (uniform 3))) == secret
    """)
    library.gives("guessed ()", {"True": 1})


@pytest.mark.parametrize("width", [2, 30])
@pytest.mark.parametrize(
    "body", ["measure (H (Init0 ()))", "let () = discard (init x) in x", "if x then measure (Init0 ()) else x"]
)
def test_a_function_that_uses_qubits_is_refused(library, width, body):
    error = library.rejects(f"oracleOf {width} (\\(x :: _) -> {body})", "effect")
    assert error.code == "effect.oracle-not-classical"


@pytest.mark.parametrize("width", [4, 30])
def test_an_error_that_some_input_meets_is_reported(library, width):
    error = library.rejects(f"oracleOf {width} (\\(a :: b :: _) -> div 6 (fromBits [a, b]) == 2)", "runtime")
    assert error.code == "runtime.division-by-zero" and not error.hint


def test_a_wide_divisor_that_is_never_zero_is_no_error(library):
    assert_computes(library, 24, "\\xs -> div 9 (fromBits xs + 1) == 2", lambda k: k == 3, [2, 3, 4, 2**24 - 1])


def test_a_wide_function_that_goes_case_by_case_is_refused(library):
    error = library.rejects("oracleOf 30 (\\xs -> length (filter id xs) == 2)", "limit")
    assert error.code == "limit.oracle-too-complex"
