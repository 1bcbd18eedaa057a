"""Counting the outcomes of many shots, and writing each distinct one out once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from pq_kernel.backends.engine.instructions import Guard
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.shot_records import ShotNumbers, ShotRecords
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.outcomes.outcome_keys import Outcome, outcome
from pq_kernel.circuit.trees import Leaf

_DIGITS, _BOOLS = ("0", "1"), ("False", "True")
_AT_ONCE = 1 << 12  # outcomes


def count_fillings(leaf: Leaf, masks: Mapping[int, int], records: ShotRecords, shots: ShotNumbers) -> Counter[bytes]:
    """How often the result's holes have each filling: eight to a byte, the first the most significant."""
    holes = [piece for piece in leaf.result if not isinstance(piece, str)]
    packed = np.zeros((max(1, (len(holes) + 7) // 8), len(shots)), dtype=np.uint8)
    for position, hole in enumerate(holes):
        if isinstance(hole, Condition):
            bits = records.holds(Guard(0, 0, hole, masks), shots)
        else:
            bits = records.read(masks[hole], shots)
        packed[position >> 3] += bits.view(np.uint8) * np.uint8(128 >> (position & 7))
    if len(packed) == 1:
        return Counter({bytes([value]): n for value, n in enumerate(np.bincount(packed[0]).tolist()) if n})
    return Counter(np.ascontiguousarray(packed.T).view(f"V{len(packed)}").ravel().tolist())


def longest_text(leaf: Leaf) -> int:
    return sum(
        [len(p) if isinstance(p, str) else len(_BOOLS[0]) if isinstance(p, Condition) else 1 for p in leaf.result]
    )


def outcomes(leaf: Leaf, fillings: Sequence[bytes]) -> Iterator[Outcome]:
    """A text is put together from the texts of its bytes, each of which is made once."""
    opening = ""
    holes: list[tuple[str, str]] = []  # each as 0 and as 1, with the text that follows it
    for piece in leaf.result:
        if not isinstance(piece, str):
            holes.append(_BOOLS if isinstance(piece, Condition) else _DIGITS)
        elif holes:
            holes[-1] = holes[-1][0] + piece, holes[-1][1] + piece
        else:
            opening += piece
    table = np.frombuffer(b"".join(fillings), dtype=np.uint8).reshape(len(fillings), -1)
    texts = np.empty((table.shape[1], 256), dtype=object)
    known: dict[tuple[tuple[str, str], ...], dict[int, str]] = {}  # most bytes of a long list read alike
    for column in range(table.shape[1]):
        eight = tuple(holes[8 * column : 8 * column + 8])
        written = known.setdefault(eight, {})
        for value in np.flatnonzero(np.bincount(table[:, column])).tolist():
            if value not in written:
                written[value] = "".join([hole[value >> (7 - i) & 1] for i, hole in enumerate(eight)])
            texts[column, value] = written[value] if column else opening + written[value]
    template, spare, columns = leaf.template, 8 * table.shape[1] - len(holes), np.arange(table.shape[1])
    for start in range(0, len(fillings), _AT_ONCE):
        rows = texts[columns, table[start : start + _AT_ONCE]].tolist()
        for parts, filling in zip(rows, fillings[start : start + _AT_ONCE], strict=True):
            yield outcome("".join(parts), template, int.from_bytes(filling) >> spare)
