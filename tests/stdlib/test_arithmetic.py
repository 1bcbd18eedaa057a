"""The `arithmetic` library, against Python's own arithmetic."""

from math import gcd

import numpy as np
import pytest


@pytest.fixture
def library(pq):
    pq('import "arithmetic"')
    return pq.session


def permutation(size, function):
    return np.eye(size)[:, [function(k) for k in range(size)]]


def assert_maps(library, function, n, table):
    """Check a map that is defined on some numbers only, phases included, on a superposition of just those numbers."""
    rng = np.random.default_rng(1)
    columns = rng.normal(size=(2**n, 2**n)) + 1j * rng.normal(size=(2**n, 2**n))
    columns[[k for k in range(2**n) if k not in table], 0] = 0
    prepare = np.linalg.qr(columns)[0]
    expected = np.zeros(2**n, dtype=complex)
    expected[list(table.values())] = prepare[list(table), 0]

    library.define("prepare", prepare)
    wires = ", ".join(f"q{k}" for k in range(n))
    found = library.state(f"let ({wires}) = prepare ({', '.join(['Init0 ()'] * n)}) in {function} [{wires}]")
    assert abs(np.vdot(expected, found.to_numpy())) == pytest.approx(1)


@pytest.mark.parametrize("adder", ["rippleAdd", "fourierAdd"])
@pytest.mark.parametrize("n", [1, 2, 3])
def test_adders_are_the_permutation_that_adds(library, adder, n):
    size = 2**n
    expected = permutation(size**2, lambda k: k // size * size + (k // size + k) % size)
    assert np.allclose(library.unitary(f"box (Vec Qubit {n} * Vec Qubit {n}) (uncurry {adder})"), expected)


def test_the_carry_is_flipped_on_overflow(library):
    def add(k):
        x, y, z = k >> 3, k >> 1 & 3, k & 1
        return x << 3 | (x + y) % 4 << 1 | z ^ (x + y) // 4

    found = library.unitary("box (Vec Qubit 2 * Vec Qubit 2 * Qubit) (\\(xs, ys, z) -> rippleAddCarry xs ys z)")
    assert np.allclose(found, permutation(32, add))


def test_ripple_add_runs_on_large_numbers(library):
    x, y = 3**39, 7**22
    outcomes = library.probabilities(
        f"let (xs, ys) = rippleAdd (register 64 {x}) (register 64 {y}) in (measureRegister xs, measureRegister ys)"
    )
    assert outcomes == {str((x, (x + y) % 2**64)): 1}


@pytest.mark.parametrize("k", [0, 3, 8, 10**30 + 5])
def test_constants_are_added_and_subtracted(library, k):
    assert np.allclose(library.unitary(f"box (Vec Qubit 3) (addConstant {k})"), permutation(8, lambda x: (x + k) % 8))
    found = library.unitary(f"box (Vec Qubit 3) (subtractConstant {k})")
    assert np.allclose(found, permutation(8, lambda x: (x - k) % 8))


@pytest.mark.parametrize(("m", "k"), [(5, 0), (5, 3), (7, 6), (7, 30), (8, 5)])
def test_add_mod(library, m, k):
    assert_maps(library, f"addMod {m} {k}", 3, {x: (x + k) % m for x in range(m)})


def test_multiply_add_mod(library):
    function = "(\\qs -> uncurry (++) (uncurry (multiplyAddMod 3 2) (splitAt 3 qs)))"
    assert_maps(library, function, 5, {4 * x + y: 4 * x + (y + 2 * x) % 3 for x in range(8) for y in range(3)})


@pytest.mark.parametrize(("m", "k"), [(5, 3), (7, 1), (15, 7)])
def test_multiply_mod(library, m, k):
    assert_maps(library, f"multiplyMod {m} {k}", m.bit_length(), {x: k * x % m for x in range(m)})


def test_multiply_mod_under_control(library):
    function = "(\\(c :: qs) -> let (c, qs) = control (box (Vec Qubit 3) (multiplyMod 5 2)) (c, qs) in c :: qs)"
    assert_maps(library, function, 4, {x: x for x in range(5)} | {8 + x: 8 + 2 * x % 5 for x in range(5)})


def test_a_multiplier_with_no_inverse_leaves_its_scratch_dirty(pq, library):
    pq.rejects(":probs multiplyMod 6 2 (register 3 1)", "runtime")


def test_classical_helpers(library):
    for m in (1, 2, 15, 21, 97):
        units = [k for k in range(1, 2 * m + 1) if gcd(k, m) == 1]
        assert library.value(f"map (inverseMod {m}) {units}") == [pow(k, -1, m) for k in units]
        assert library.value(f"map (powerMod {m} 7) [0, 1, 6, {2**70}]") == [pow(7, e, m) for e in (0, 1, 6, 2**70)]
