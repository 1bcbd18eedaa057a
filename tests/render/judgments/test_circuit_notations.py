"""Circuits as Proto-Quipper-K and Proto-Quipper-L write them."""

import re

import pytest
from support import lifting_programs

from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Fork
from pq_kernel.render.judgments.branch_gates import controlled_name

LINE = re.compile(r"(?:\((.*?)\) \? )?(\S+?)\(([^()]*)\) [→⇒] \(?(.*?)\)?;?")


def written(pq, text):
    return " ".join(" ".join(pq(f":draw {text}")[0].picture._lines(10_000, True)).split())


def branches(segment, ops=(), path=()):
    ops = (*ops, *flatten(segment.ops))
    if not isinstance(segment.end, Fork):
        return [(dict(path), ops)]
    sides = [(segment.end.branch(answer), (*path, (ops[-1].name, str(int(answer))))) for answer in (False, True)]
    return [found for side, longer in sides for found in branches(side, ops, longer)]


@pytest.mark.parametrize("seed", range(2))
def test_on_each_branch_the_lines_that_apply_are_that_branch(pq, seed):
    pq(lifting_programs.HELPERS)
    program = lifting_programs.Generator(seed).program()
    lines = pq(f":draw view=crl gates=1000 {program}")[0].picture._lines(10_000, True)[1:-1]
    parsed = [LINE.fullmatch(line).groups() for line in lines]
    given = [label for _, name, _, outputs in parsed if name != "lift" for label in re.findall(r"\w+", outputs)]
    assert len(given) == len(set(given))
    for path, ops in branches(pq.circuit(program).tree.enumerated()):
        holds = [line for line in parsed if set(re.findall(r"(\w+) = (\d)", line[0] or "")) <= path.items()]
        wires = {}
        for (_, name, inputs, outputs), op in zip(holds, ops, strict=True):
            taken = [wires.pop(label) for label in re.findall(r"\w+", inputs)]
            if isinstance(op, Apply):
                assert (name, taken) == (controlled_name(op), list(op.gate.wires_in(op.wires)))
                wires.update(zip(re.findall(r"\w+", outputs), op.gate.wires_out(op.wires), strict=True))
            else:
                assert (name, taken, outputs) == ("lift", [op.bit], op.name)


def test_branches_share_the_lines_that_they_have_in_common(pq):
    pq.use("teleport")
    guards = re.findall(r"\(([^()]*)\) \? (\w+)", written(pq, "view=crl teleport"))
    assert guards == [("x = 1", "X"), ("z = 1, x = 0", "Z"), ("z = 1, x = 1", "Z")]


@pytest.mark.parametrize(
    ("circuit", "channel"),
    [
        ("peek", "(q, meas q (ε{q}) (ε{q}), [⟨tt, q⟩, ⟨ff, q⟩])"),
        ("measure", "(q, meas q (free q ε(∅)) (free q ε(∅)), [tt, ff])"),
        ("\\(a, b) -> CNOT b (H a)", "(⟨a, b⟩, H(a) CNOT(b, a) ε{a, b}, ⟨b, a⟩)"),
        ("Term1 (Init1 ())", "(∗, init tt q0 free q0 ε(∅), ∗)"),
        ("\\b -> init (dynlift b)", "(b, meas b (free b init tt q0 ε{q0}) (free b init ff q1 ε{q1}), [q0, q1])"),
        # The side that was not chosen must not be shown doing what the chosen one does.
        ("branch=u:1 \\q -> let u = measure q in init u", "(q, meas q (free q init tt q0 ε{q0}) (…), [q0, …])"),
        ("branch=u:0 \\q -> let (u, q) = peek q in when u X q", "(q, meas q (…) (ε{q}), […, q])"),
    ],
)
def test_channels(pq, circuit, channel):
    assert written(pq, f"view=channel {circuit}") == channel


@pytest.mark.parametrize("view", ["crl", "channel"])
def test_endless_and_huge_circuits_are_cut(pq, view):
    pq("retry q = if measure (H (Init0 ())) then q else retry (H q)")
    clauses = "huge Z = box Qubit H\nhuge (S n) = let c = huge n in box Qubit (\\q -> c (c q))"
    pq(f"huge : Nat -> Circ(Qubit, Qubit)\n{clauses}")
    assert "`branches=`" in pq(f":draw view={view} retry")[0].text
    assert "`gates=`" in pq(f":draw view={view} huge 40")[0].text
