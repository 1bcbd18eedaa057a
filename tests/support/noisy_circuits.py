"""Random circuits for the noisy samplers, and a test of counts against exact probabilities."""

import math
import random

from scipy.stats import binom, chi2

from pq_kernel.circuit.ops import Apply, Conditional, DynLift
from pq_kernel.circuit.trees import Fork, Segment
from pq_kernel.circuit.wires import Bit, Qubit
from support.circuits import leaf, op, random_condition, random_gate, tree

CLIFFORD = {"H": 1, "S": 1, "Sdg": 1, "X": 1, "Y": 1, "Z": 1, "CNOT": 2, "CZ": 2, "SWAP": 2}
PAULI = ["X", "Y", "Z"]
UNLIKELY = 1e-6


def noisy_tree(seed, clifford, steps=14, forks=1, width=4, late_rotations=False):
    """Lifts, feedback on any function of them, bit controls, ancillas that end, discards and forks.

    Gates are often undone later, since noise hardly shows in outcomes that are random anyway.
    """
    rng = random.Random(seed)

    def gate(alive, clifford):
        if not clifford:
            return random_gate(rng, alive)
        name = rng.choice([*CLIFFORD, "CNOT", "CNOT"])
        return op(name, *rng.sample(alive, CLIFFORD[name]))

    def grow(alive, bits, lifted, fresh, forks, clifford):
        ops = []
        for _ in range(steps):
            choice = rng.random()
            if len(alive) < 2 or (choice < 0.25 and len(alive) < width):
                alive, fresh = [*alive, Qubit(fresh)], fresh + 1
                ops.append(op(rng.choice(["Init0", "Init1"]), alive[-1]))
            elif 0.25 < choice < 0.45:
                wire, fate = rng.choice(alive), rng.choice(["lift"] * 4 + ["bit", "discard", "Term0", "Term1"])
                alive = [other for other in alive if other != wire]
                ops.append(op(fate if fate.startswith("Term") else "Meas", wire))
                ops += {"lift": [DynLift(Bit(wire), f"u{wire}")], "discard": [op("Discard", Bit(wire))]}.get(fate, [])
                lifted, bits = lifted + [wire] * (fate == "lift"), bits + [Bit(wire)] * (fate == "bit")
            else:
                outer = gate(alive, clifford)
                inner = [gate(alive, clifford) if rng.random() < 0.6 else op(rng.choice(PAULI), rng.choice(alive))]
                inner[0].controls = ((rng.choice(bits), rng.random() < 0.5),) if bits and rng.random() < 0.4 else ()
                if lifted and rng.random() < 0.7:
                    inner = [Conditional(random_condition(rng, lifted, 2), inner)]
                ops += [outer, *inner, Apply(outer.gate.inverse(), outer.wires)] if rng.random() < 0.6 else inner
        if forks and lifted and (condition := random_condition(rng, lifted, 1)).constant is None:
            sides = [grow(alive, bits, lifted, fresh, forks - 1, clifford and not late) for late in (0, late_rotations)]
            return Segment(ops, Fork(condition, sides.__getitem__))
        return Segment(ops, leaf(*alive, *bits[:2], *([random_condition(rng, lifted, 2)] if lifted else [])))

    root = grow([], [], [], 0, forks, clifford)
    return tree(root.ops, root.end)


def fits(counts, exact):
    """Pearson's test over all the outcomes, and an exact binomial test of each. Either is wrong once in a million."""
    shots = sum(counts.values())
    if not set(counts) <= set(exact):
        return False
    seen, chances = zip(*[(counts.get(key, 0), min(chance, 1)) for key, chance in exact.items()], strict=True)
    tails = [*binom.cdf(seen, shots, chances), *binom.sf([n - 1 for n in seen], shots, chances)]
    common = [(n, shots * chance) for n, chance in zip(seen, chances, strict=True) if shots * chance >= 20]
    statistic = math.fsum((n - expected) ** 2 / expected for n, expected in common)
    return min(tails) > UNLIKELY / len(tails) and (not common or chi2.sf(statistic, len(common)) > UNLIKELY)
