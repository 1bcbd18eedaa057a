"""The `registers` and `fourier` libraries, against NumPy."""

import numpy as np
import pytest


def test_registers_hold_numbers_most_significant_first(pq):
    pq('import "registers"')
    pq.gives("register 4 22", {"[0, 1, 1, 0]": 1})
    pq.gives("measureRegister (register 5 19)", {"19": 1})
    pq.gives("measureRegister (uniform 3)", {str(k): 1 / 8 for k in range(8)})
    pq.gives("mapWhere [True, False, True] X (zeros 3)", {"[1, 0, 1]": 1})
    pq.gives("termRegister (register 3 0)", {"()": 1})
    pq.rejects(":probs termRegister (register 3 2)", "runtime")


@pytest.mark.parametrize("controls", range(4))
def test_control_all_acts_only_on_the_last_block(pq, controls):
    pq('import "registers"')
    expected = np.eye(2 ** (controls + 1), dtype=complex)
    expected[-2:, -2:] = [[0, -1j], [1j, 0]]
    found = pq.session.unitary(f"box (Vec Qubit {controls} * Qubit) (uncurry (controlAll (box Qubit Y)))")
    assert np.allclose(found, expected)


@pytest.mark.parametrize("n", range(1, 6))
def test_qft_is_the_discrete_fourier_transform(pq, n):
    pq('import "fourier"')
    expected = np.fft.ifft(np.eye(2**n), norm="ortho")
    assert np.allclose(pq.session.unitary(f"box (Vec Qubit {n}) qft"), expected)
    assert np.allclose(pq.session.unitary(f"box (Vec Qubit {n}) inverseQft"), expected.conj().T)


def test_qft_has_quadratically_many_gates(pq):
    pq('import "fourier"')
    assert pq.circuit("box (Vec Qubit 40) qft").gate_counts() == {"H": 40, "CR": 40 * 39 // 2}


def test_phase_ladder_halves_its_angles(pq):
    pq('import "fourier"')
    expected = np.diag(np.concatenate([np.ones(8), np.exp(2j * np.pi * np.arange(8) / 16)]))
    assert np.allclose(pq.session.unitary("box (Qubit * Vec Qubit 3) (uncurry (phaseLadder 2))"), expected)
