"""What a course sets on observables, written as a student would, against numbers found without this package."""

import re
from functools import reduce
from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm

PAULI = {"I": np.eye(2), "X": np.array([[0, 1], [1, 0]]), "Z": np.diag([1, -1])}


def matrix(**weights):
    return sum(weight * reduce(np.kron, [PAULI[letter] for letter in word]) for word, weight in weights.items())


def optimum(outputs):
    return float(re.search(r"⟩ = (\S+),", outputs[-2].text)[1])


def test_vqe_finds_the_ground_energy_of_a_two_qubit_molecule(pq):
    outputs = pq("""
        import "observables"

        molecule = -1.05 + 0.4 * (pauliZ 0 - pauliZ 1) - 0.01 * pauliZ 0 * pauliZ 1 + 0.18 * pauliX 0 * pauliX 1

        ansatz : Vec Real 4 -> Vec Qubit 2
        ansatz [a, b, c, d] = zeros 2 |> zipWith Ry [a, b] |> on2 0 1 CNOT |> zipWith Ry [c, d]

        :minimize angles=replicate 4 0 :observe (molecule, ansatz angles)
    """)
    energies = np.linalg.eigvalsh(matrix(II=-1.05, ZI=0.4, IZ=-0.4, ZZ=-0.01, XX=0.18))
    assert optimum(outputs) == pytest.approx(energies[0], abs=1e-6)


def test_qaoa_cuts_a_triangle_with_a_tail(pq):
    outputs = pq("""
        import "observables"

        edges = [(0, 1), (1, 2), (2, 0), (2, 3)]
        cut = sum (map (\\(i, j) -> (1 - pauliZ i * pauliZ j) / 2) edges)
        mixer = sum (map pauliX (range 4))
        qaoa gamma beta = zeros 4 |> map H |> evolve cut gamma 1 |> evolve mixer beta 1

        :maximize gamma=0.5 beta=0.3 :observe (cut, qaoa gamma beta)
    """)
    cuts = np.array([(a != b) + (b != c) + (c != a) + (c != d) for a, b, c, d in product(range(2), repeat=4)])
    mixer = matrix(XIII=1, IXII=1, IIXI=1, IIIX=1)
    turns = np.array([expm(-1j * beta * mixer) for beta in np.linspace(0, 0.8, 81)])
    phases = np.exp(-1j * np.outer(cuts, np.linspace(0, 1.6, 161))) / 4
    means = np.einsum("bkg,k->bg", abs(turns @ phases) ** 2, cuts)
    assert optimum(outputs) == pytest.approx(means.max(), abs=1e-3)
    assert pq.expectation("qaoa 0.5 0.3", "cut") == pytest.approx(means[30, 50])


def test_the_magnetisation_of_an_ising_chain(pq):
    outputs = pq("""
        import "observables"

        ising = -sum (map (\\i -> pauliZ i * pauliZ (i + 1)) (range 2)) - 0.7 * sum (map pauliX (range 3))
        magnetisation = sum (map pauliZ (range 3)) / 3

        :plot t=0..2 points=5 :observe (magnetisation, evolve ising t 100 (zeros 3))
    """)
    ising = matrix(ZZI=-1, IZZ=-1, XII=-0.7, IXI=-0.7, IIX=-0.7)
    kets = [expm(-1j * t * ising)[:, 0] for t in np.linspace(0, 2, 5)]
    expected = [np.vdot(ket, matrix(ZII=1, IZI=1, IIZ=1) @ ket).real / 3 for ket in kets]
    assert outputs[-1].picture.series[0].values == pytest.approx(expected, abs=1e-3)


def test_a_detuned_rabi_curve(pq):
    outputs = pq("""
        import "observables"

        drive : Real -> Real -> Observable
        drive omega delta = (omega * pauliX 0 + delta * pauliZ 0) / 2

        :plot t=0..2*pi points=9 :probs evolve (drive 2 1) t 200 (zeros 1)
    """)
    plot, frequency = outputs[-1].picture, np.hypot(2, 1)
    expected = (2 / frequency) ** 2 * np.sin(frequency * np.array(plot.variable.values) / 2) ** 2
    assert plot.series[1].label == "[1]" and plot.series[1].values == pytest.approx(expected, abs=1e-3)
