"""The outputs that differ from one machine to another, though the seed is the same, and what they still share.

- Shots. The last bit of a probability can change a draw, and Stim's noise depends on its version and its build. Only
  a run on Stim without noise is the same everywhere, since its probabilities are exact.
- Whatever is compiled for a device. The last bits of a matrix decide between equally good decompositions.
- The path of a search, which follows differences of nearly equal numbers. Where it ends does not vary.
"""

import math
import re

_NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
_ROW = re.compile(r"^(\S.*?)  [ █-▏]*([\d,]+) +[<>]?[\d.]+%(.*)$", re.MULTILINE)  # outcome, count, exact probability
_ESTIMATE = re.compile(rf"({_NUMBER}) ± ({_NUMBER})")
_EVALUATIONS = re.compile(r"[\d,]+ evaluations")
_DEVIATIONS = 6  # two honest samples are further apart less than once in a hundred million times


def varies(text):
    if re.search(r"\d shots on stim(\n|\. Bar chart)", text):
        return "Pauli errors" in text
    return bool(re.search(r"\d shots\b| on qvm:|step of the search", text) or _EVALUATIONS.search(text))


def same_text(stored, fresh):
    if stored == fresh or not varies(fresh):
        return stored == fresh
    if _EVALUATIONS.search(fresh):
        return words(stored) == words(fresh) and _same_optimum(stored, fresh)
    return (
        words(_ROW.sub("", stored)) == words(_ROW.sub("", fresh))
        and re.findall(r"[\d,]+ shots", stored) == re.findall(r"[\d,]+ shots", fresh)
        and _same_distribution(stored, fresh)
        and _same_estimates(stored, fresh)
    )


def words(text):
    """Each once, and without numbers, π included."""
    return list(dict.fromkeys(re.findall(r"[^\W\dπ]+", text)))


def _same_optimum(stored, fresh):
    old, new = (re.findall(_NUMBER, _EVALUATIONS.sub("", text)) for text in (stored, fresh))
    return len(old) == len(new) and all(abs(float(a) - float(b)) < 1e-4 for a, b in zip(old, new, strict=True))


def _same_distribution(stored, fresh):
    old, new = (
        {(outcome.strip(), exact.strip()): int(count.replace(",", "")) for outcome, count, exact in _ROW.findall(text)}
        for text in (stored, fresh)
    )
    counts = [(old.get(row, 0), new.get(row, 0)) for row in old | new]
    same_exact_column = {row for row in old if row[1] not in ("", "0")} == {r for r in new if r[1] not in ("", "0")}
    return same_exact_column and all(abs(a - b) <= _DEVIATIONS * math.sqrt(a + b) for a, b in counts)


def _same_estimates(stored, fresh):
    old, new = ([tuple(map(float, found)) for found in _ESTIMATE.findall(text)] for text in (stored, fresh))
    return len(old) == len(new) and all(
        abs(a - b) <= _DEVIATIONS * math.hypot(a_error, b_error)
        for (a, a_error), (b, b_error) in zip(old, new, strict=True)
    )
