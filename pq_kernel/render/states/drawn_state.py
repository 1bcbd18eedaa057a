"""A state as plain data, and what is worth showing of it.

NumPy is imported inside the functions that need it, so that a session starts without it.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pq_kernel.diagnostics.wording import counted
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.render.notation import reals
from pq_kernel.render.notation.amplitudes import NEGLIGIBLE, Amplitude, basis_label, common_divisor, recognise

MOST_TERMS = 32
TERMS_IN_A_SUM = 16
MOST_SPHERES = 12
MOST_INGREDIENTS = 4
LARGEST_DECOMPOSED = 256


class DrawnState(NamedTuple):
    """Named qubits, the first most significant, with either `amplitudes` or a `density` matrix.

    `amplitudes` is a vector, or a mapping from basis index to amplitude. `label` names the branch or the gate.
    """

    names: Sequence[str]
    amplitudes: Any = None
    density: Any = None
    label: str = ""
    probability: float | None = None
    note: str = ""


class Ket(NamedTuple):
    """The largest terms of a pure state, in the order of their basis states, and how many are left out."""

    qubits: int
    terms: dict[int, complex]
    omitted: int

    def written(self) -> tuple[str, list[tuple[Amplitude, str]]]:
        """The divisor that the terms share, if any, and each coefficient with its basis state."""
        divisor, scale = ("", 1.0) if self.omitted else common_divisor(self.terms.values())
        return divisor, [(recognise(v * scale), basis_label(index, self.qubits)) for index, v in self.terms.items()]

    def pieces(self) -> list[str]:
        """The sum as text, in pieces between which a line may break."""
        divisor, terms = self.written()
        pieces: list[str] = []
        for value, basis in terms:
            coefficient = "" if value.is_unit else f"{value.unsigned()} "
            pieces.append(f"{value.sign(is_first=not pieces)}{coefficient}|{basis}⟩")
        if divisor:
            pieces[0], pieces[-1] = f"({pieces[0]}", f"{pieces[-1]})/{divisor}"
        return [*pieces, f"+ {self.remainder}"] if self.omitted else pieces or ["0"]

    @property
    def remainder(self) -> str:
        return f"… ({counted(self.omitted, 'more term')})"

    def at_most(self, most: int) -> Ket:
        if len(self.terms) <= most:
            return self
        kept = heapq.nsmallest(most, self.terms, key=lambda index: (-round(abs(self.terms[index]), 9), index))
        return Ket(self.qubits, {i: self.terms[i] for i in sorted(kept)}, self.omitted + len(self.terms) - most)


def ket_of(amplitudes: Any, qubits: int) -> Ket:
    if isinstance(amplitudes, Mapping):
        terms = {index: complex(value) for index, value in sorted(amplitudes.items()) if abs(value) >= NEGLIGIBLE}
        return Ket(qubits, terms, 0).at_most(MOST_TERMS)
    import numpy as np

    sizes = np.abs(amplitudes)
    kept = present = np.flatnonzero(sizes >= NEGLIGIBLE)
    if len(present) > MOST_TERMS:
        least = np.partition(sizes, -MOST_TERMS)[-MOST_TERMS]
        larger, level = np.flatnonzero(sizes > least + NEGLIGIBLE), np.flatnonzero(abs(sizes - least) <= NEGLIGIBLE)
        kept = np.sort(np.concatenate([larger, level[: MOST_TERMS - len(larger)]]))
    return Ket(qubits, {int(index): complex(amplitudes[index]) for index in kept}, len(present) - len(kept))


def _plainest_basis(columns: Any) -> Iterator[Any]:
    """Any basis would do for states of equal weight, so this takes the one nearest to |0…0⟩, |0…1⟩ and so on."""
    import numpy as np

    projector = columns @ columns.conj().T
    for _ in range(columns.shape[1]):
        shares = projector.diagonal().real
        nearest = np.flatnonzero(shares > shares.max() - NEGLIGIBLE)[0]
        vector = projector[:, nearest] / np.sqrt(shares[nearest])
        projector = projector - np.outer(vector, vector.conj())
        first = vector[np.flatnonzero(abs(vector) >= NEGLIGIBLE)[0]]
        yield vector * abs(first) / first


class Reading:
    """What the pictures say about one state, each part worked out when it is first needed."""

    def __init__(self, state: DrawnState) -> None:
        self.state = state
        self.qubits = len(state.names)

    @property
    def heading(self) -> str:
        state = self.state
        chance = "" if state.probability is None else f"probability {reals.probability(state.probability)}"
        return ", ".join(filter(None, (state.label, chance)))

    @property
    def register(self) -> str:
        """The qubits' names, in the order of a ket's digits."""
        names = self.state.names
        return " ".join(names if len(names) <= 10 else [*names[:3], "…", names[-1]])

    @cached_property
    def ket(self) -> Ket | None:
        """None for a mixed state."""
        return None if self.state.amplitudes is None else ket_of(self.state.amplitudes, self.qubits)

    @cached_property
    def mixture(self) -> list[tuple[float, Ket]]:
        """Pure states that make up a mixed one, heaviest first. Empty where finding them would be slow."""
        import numpy as np

        density = np.asarray(self.state.density)
        if len(density) > LARGEST_DECOMPOSED:
            return []
        weights, vectors = np.linalg.eigh(density)
        found = []
        for level in np.split(np.arange(len(weights)), np.flatnonzero(np.diff(weights) > 1e-10) + 1):
            if (weight := float(weights[level].mean())) >= NEGLIGIBLE:
                found += [(weight, ket_of(vector, self.qubits)) for vector in _plainest_basis(vectors[:, level])]
        return sorted(found, key=lambda part: (-round(part[0], 9), min(part[1].terms)))

    @cached_property
    def mixedness(self) -> str:
        import numpy as np

        purity = reals.probability(float(np.vdot(self.state.density, self.state.density).real))
        weights = np.linalg.eigvalsh(self.state.density)
        weights = weights[weights > 1e-15]
        entropy = reals.decimal(float(weights @ np.log2(1 / weights)))
        measures = f"a mixed state of purity {purity} and entropy {entropy} {'bit' if entropy == '1' else 'bits'}"
        return measures + (", the same as drawing at random from:" if self.mixture else "")

    @property
    def unlisted(self) -> str:
        """What stands for the parts of a mixture beyond the first few."""
        others = len(self.mixture) - MOST_INGREDIENTS
        return f"… and {counted(others, 'more state')}" if others > 0 else ""

    @cached_property
    def bloch(self) -> list[tuple[float, float, float]]:
        """The Bloch vector of each of the first few qubits, taken alone."""
        vectors = []
        for qubit in range(min(self.qubits, MOST_SPHERES)):
            one, coherence = self._alone(qubit)
            vectors.append((2 * coherence.real, 2 * coherence.imag, 1 - 2 * one))
        return vectors

    def _alone(self, qubit: int) -> tuple[float, complex]:
        """The entries ⟨1|ρ|1⟩ and ⟨1|ρ|0⟩ of one qubit's density matrix."""
        amplitudes, bit = self.state.amplitudes, 1 << (self.qubits - 1 - qubit)
        if isinstance(amplitudes, Mapping):
            ones = [(complex(value), index ^ bit) for index, value in amplitudes.items() if index & bit]
            coherence = sum(value * complex(amplitudes.get(other, 0)).conjugate() for value, other in ones)
            return sum(abs(value) ** 2 for value, _ in ones), complex(coherence)
        import numpy as np

        shape = (1 << qubit, 2, bit)
        if amplitudes is None:
            reduced = np.einsum("aibajb->ij", np.reshape(self.state.density, shape * 2))
            return float(reduced[1, 1].real), complex(reduced[1, 0])
        halves = np.reshape(amplitudes, shape)
        return float(np.vdot(halves[:, 1], halves[:, 1]).real), complex(np.vdot(halves[:, 0], halves[:, 1]))


def coordinates(vector: tuple[float, float, float]) -> str:
    return f"({', '.join(reals.decimal(round(value, 2) + 0.0) for value in vector)})"
