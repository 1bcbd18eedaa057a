"""Shots whose states differ from one stabilizer state only by Pauli errors, on Stim.

One noiseless run, the *reference*, is made on a tableau. Stim's flip simulator holds each shot's *frame*: the Pauli
operator that turns the reference into that shot's state. A shot measures what the reference did, unless its frame flips
that. Frames start with random Z errors that change nothing in |0⟩, and these give each shot its own random outcomes.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.shot_records import Bits, ShotNumbers
from pq_kernel.backends.simulators.stabilizer import Stabilizer
from pq_kernel.host.loader import load

if TYPE_CHECKING:
    import stim
    from numpy.typing import NDArray

    from pq_kernel.backends.result_types import Amplitudes
else:
    stim = load("stim")

_LONGEST_RECORD = 1 << 29  # bits; Stim never forgets a measurement, so its simulator is replaced from time to time


class FrameRun(NamedTuple):
    """What every shot goes through. The reference takes it without the noise, in pieces that end with measurements."""

    noisy: stim.Circuit
    pieces: list[tuple[stim.Circuit, list[int]]]


class PauliFrames:
    """Parts of one cohort share their reference until one of them changes it. A vacant place holds |0⟩."""

    def __init__(self, shots: ShotNumbers, reference: stim.TableauSimulator, frames: NDArray[np.uint8]) -> None:
        self.shots = shots
        self._reference, self._owns_reference = reference, False
        # At rest there is a row for each shot, with two bits for each qubit: whether it has an X, and a Z.
        self._frames: NDArray[np.uint8] | stim.FlipSimulator = frames
        self._width: int = reference.num_qubits

    @classmethod
    def empty(cls, shots: ShotNumbers) -> PauliFrames:
        return cls(shots, stim.TableauSimulator(seed=0), np.zeros((len(shots), 0), dtype=np.uint8))

    @property
    def bytes(self) -> int:
        return (self._width + 32) * (self._width + max(len(self.shots), 256)) // 2

    def part(self, where: Bits) -> PauliFrames:
        self._owns_reference = False
        return PauliFrames(self.shots[where], self._reference, self._at_rest().compress(where, axis=0))

    def run(self, stretch: FrameRun, width: int, rng: np.random.Generator) -> Iterator[Bits]:
        """The outcomes of its measurements, in order."""
        flips, reference = self._awake(width, rng), self._own_reference()
        expected: list[bool] = []
        for gates, measured in stretch.pieces:
            reference.do_circuit(gates)
            found = reference.measure_many(*measured)
            if any(found):
                reference.x(*[place for place, value in zip(measured, found, strict=True) if value])
            expected += found
        first = flips.num_measurements
        flips.do(stretch.noisy)
        return self._outcomes(flips, first, expected)

    def _outcomes(self, flips: stim.FlipSimulator, first: int, expected: list[bool]) -> Iterator[Bits]:
        for index, value in enumerate(expected, first):
            packed = flips.get_measurement_flips(record_index=index, bit_packed=True)
            yield np.unpackbits(~packed if value else packed, count=len(self.shots), bitorder="little").view(bool)

    def measured(self, places: Sequence[int], rng: np.random.Generator) -> dict[int, Bits]:
        """The value of each place in each shot."""
        if not places:
            return {}
        stretch = FrameRun(stim.Circuit(f"M {' '.join(map(str, places))}"), [(stim.Circuit(), list(places))])
        return dict(zip(places, self.run(stretch, max(places) + 1, rng), strict=True))

    def flip(self, errors: dict[tuple[str, int], Bits], width: int, rng: np.random.Generator) -> None:
        """Apply X or Z at each place, in the shots that are marked."""
        if errors:
            rows = np.packbits(np.array(list(errors.values())), axis=1, bitorder="little")
            _flip(self._awake(width, rng), list(errors), rows)

    def _own_reference(self) -> stim.TableauSimulator:
        if not self._owns_reference:
            self._reference, self._owns_reference = self._reference.copy(seed=0), True
        return self._reference

    def _awake(self, width: int, rng: np.random.Generator) -> stim.FlipSimulator:
        flips, count = self._frames, len(self.shots)
        most = _LONGEST_RECORD // max(count, 256)
        if not isinstance(flips, np.ndarray) and width <= self._width and flips.num_measurements < most:
            return flips
        frames, old = self._at_rest(), self._width
        if width > old:
            self._width = width
            self._own_reference().set_num_qubits(width)
        flips = stim.FlipSimulator(batch_size=count, num_qubits=self._width, seed=int(rng.integers(1 << 63)))
        if old:
            rows = _transposed(frames, 2 * old)
            rows[1::2] ^= flips.to_numpy(bit_packed=True, output_zs=True)[1][:old]
            _flip(flips, [(letter, place) for place in range(old) for letter in "XZ"], rows)
        self._frames = flips
        return flips

    def _at_rest(self) -> NDArray[np.uint8]:
        if not isinstance(self._frames, np.ndarray):
            xs, zs, *_ = self._frames.to_numpy(bit_packed=True, output_xs=True, output_zs=True)
            self._frames = _transposed(np.stack((xs, zs), axis=1).reshape(-1, xs.shape[1]), len(self.shots))
        return self._frames

    def _frames_from(self, other: PauliFrames) -> NDArray[np.uint8]:
        """The frames against another reference, whose stabilizers are the same but for their signs."""
        if other._reference is self._reference or not self._width:
            return self._at_rest()
        inverse, undone = other._reference.current_inverse_tableau(), self._reference.copy(seed=0)
        undone.do_tableau(inverse, list(range(self._width)))
        wrong = stim.PauliString([int(undone.peek_z(place) < 0) for place in range(self._width)])
        difference = np.stack(inverse.inverse(unsigned=True)(wrong).to_numpy(), axis=1).ravel()
        return self._at_rest() ^ np.packbits(difference, bitorder="little")

    def kets(self, places: Sequence[int]) -> Iterator[tuple[ShotNumbers, Amplitudes]]:
        """Each distinct state of those places, with its shots. Frames that flip the same stabilizers give one state."""
        if not places:
            yield self.shots, np.ones(1, dtype=np.complex128)
            return
        frames = np.unpackbits(self._at_rest(), axis=1, count=2 * self._width, bitorder="little")
        frames = frames.reshape(len(frames), -1, 2)[:, list(places)]
        stabilizers = np.array([each.to_numpy() for each in self._reference.canonical_stabilizers()], dtype=np.uint8)
        syndromes = np.einsum("sqk,gkq->sg", frames, stabilizers[:, ::-1, list(places)]) & 1
        _, labels = np.unique(np.packbits(syndromes, axis=1), axis=0, return_inverse=True)
        order = np.argsort(labels.ravel(), kind="stable")
        for alike in np.split(order, np.cumsum(np.bincount(labels.ravel()))[:-1]):
            simulator = self._reference.copy(seed=0)
            for gate, where in zip((simulator.x, simulator.z), frames[alike[0]].T, strict=True):
                gate(*np.array(places)[where.view(bool)].tolist())
            yield self.shots[alike], Stabilizer(places, simulator).factor(places)


def merged(cohorts: Sequence[PauliFrames]) -> list[PauliFrames]:
    """Cohorts whose references differ only by a Pauli operator become one."""
    if len(cohorts) == 1:
        return list(cohorts)
    references = {id(cohort._reference): cohort._reference for cohort in cohorts}
    keys = {number: _unsigned(each) if len(references) > 1 else "" for number, each in references.items()}
    alike: dict[str, list[PauliFrames]] = {}
    for cohort in cohorts:
        alike.setdefault(keys[id(cohort._reference)], []).append(cohort)
    return [_joined(group) if len(group) > 1 else group[0] for group in alike.values()]


def _unsigned(reference: stim.TableauSimulator) -> str:
    return " ".join([str(stabilizer)[1:] for stabilizer in reference.canonical_stabilizers()])


def _joined(group: list[PauliFrames]) -> PauliFrames:
    shots = np.concatenate([cohort.shots for cohort in group])
    frames = np.concatenate([cohort._frames_from(group[0]) for cohort in group])
    order = shots.argsort(kind="stable")
    return PauliFrames(shots[order], group[0]._reference, frames.take(order, axis=0))


def _flip(flips: stim.FlipSimulator, errors: Sequence[tuple[str, int]], rows: NDArray[Any]) -> None:
    """Through feedback from made-up measurements, which is many times as quick as `broadcast_pauli_errors`."""
    flips.append_measurement_flips(rows)
    lines = [f"C{letter} rec[{back}] {place}" for back, (letter, place) in enumerate(errors, -len(errors))]
    flips.do(stim.Circuit("\n".join(lines)))


def _transposed(packed: NDArray[np.uint8], columns: int) -> NDArray[np.uint8]:
    """Of a matrix of bits, eight to a byte along each row."""
    bits = np.unpackbits(packed, axis=1, count=columns, bitorder="little")
    if len(bits) >= columns or columns < 256:
        return np.packbits(np.ascontiguousarray(bits.T), axis=1, bitorder="little")
    rows = np.zeros(((len(bits) + 7) // 8, columns), dtype=np.uint8)  # packing first leaves an eighth as much to move
    for shift in range(min(8, len(bits))):
        rows[: len(bits[shift::8])] += bits[shift::8] * np.uint8(1 << shift)
    return np.ascontiguousarray(rows.T)
