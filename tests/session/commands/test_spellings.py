"""The other ways in which people write options and the arguments of commands."""

import pytest

from pq_kernel import Session


@pytest.mark.parametrize(
    "noise",
    ["readout(0.25)", "read-out=0.25", "Readout:25%", "damping:0, readout:0.25", "amplitude_damp:0.25", {"damp": 0.25}],
)
def test_noise(pq, noise):
    assert pq.probabilities("Init1 ()", noise=noise) == pytest.approx({"0": 0.25, "1": 0.75})
    if isinstance(noise, str):
        pq(f":assert noise={noise} Init1 () ~ {{0: 1/4, 1: 3/4}}")


def test_options_may_follow_the_expression(pq):
    assert "7 shots on stim" in pq(":run let shots = 1 in Init1 () shots=7 backend=Stim")[0].text
    assert "1,000 shots" in pq(":run let n = 1; shots=2\n  in n + shots")[0].text


@pytest.mark.parametrize("form", ["({}, {})", "{}, {}", "{} == {}", "{} {}", "{} ≡ {}"])
def test_equiv(pq, form):
    twice = "(\\q -> let r = H q in H r)"
    assert pq(":equiv " + form.format(twice, "(Rz 0.0)"))[0].text.startswith("Equivalent")
    assert pq(":equiv " + form.format(twice, "X"))[0].text.startswith("Not equivalent")


@pytest.mark.parametrize(
    ("claim", "right", "wrong"),
    [
        ("let n = 1 in n + n = {}", "2", "3"),
        ("H ~ {}", "H", "X"),
        ("(Init0 (), Init1 ()) == {{{}: 1}}", "(0, 1)", "(1, 0)"),
        ("(Init0 (), Init1 ()) ~ {{{}: 1}}", "01", "10"),
    ],
)
def test_assert(pq, claim, right, wrong):
    pq(":assert " + claim.format(right))
    pq.rejects(":assert " + claim.format(wrong), "runtime")


@pytest.mark.parametrize(
    ("arguments", "file", "start"),
    [
        ("Rz 1.5 out.qasm", "out.qasm", "OPENQASM"),
        ("qasm out.txt H", "out.txt", "OPENQASM"),
        ('format=cirq H "my file"', "my file", "{"),
        ('svg "out" H depth=all', "out.svg", "<svg"),
    ],
)
def test_export(tmp_path, arguments, file, start):
    Session(tmp_path).execute(f":export {arguments}")
    assert [path.name for path in tmp_path.iterdir()] == [file]
    assert (tmp_path / file).read_text().startswith(start)
