"""Loading, names, errors, and our own exports."""

import random
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from support.circuits import distribution, matrix_of, random_box, random_tree
from support.endless import TIMEOUT

from pq_kernel import PQError, Session
from pq_kernel.backends.formats.export import to_qasm
from pq_kernel.backends.formats.lowering import lower
from pq_kernel.circuit.trees import tree_of
from pq_kernel.limits import Limits
from pq_kernel.source import Source
from pq_kernel.typecheck.importer import translated

BELL = 'OPENQASM 2.0;\ninclude "qelib1.inc";\ngate pair a, b { h a; cx a, b; }\nqreg q[2];\npair q[0], q[1];\n'
BELL_PAIR = {"[0, 0]": 0.5, "[1, 1]": 0.5}


@pytest.mark.parametrize("cell", [":load bell.qasm", ":load bell", 'import "bell.qasm"', 'import "bell"'])
def test_ways_in_and_saving(tmp_path, cell):
    (tmp_path / "bell.qasm").write_text(BELL, encoding="utf-16", newline="\r\n")
    session, later = Session(tmp_path), Session(tmp_path)
    assert "`pair` and `main`" in session.execute(cell)[-1].text
    assert "bell.qasm, line 3" in session.execute(":info pair")[-1].text
    assert session.complete(":load be", 8).matches[0].text == "bell.qasm"
    session.execute("let qs = main ()\n:save saved.pq")
    later.run_file("saved.pq")
    assert later.probabilities("qs") == pytest.approx(BELL_PAIR)


def test_the_command_line(tmp_path):
    def pq(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "pq_repl", *arguments], cwd=tmp_path, capture_output=True, timeout=TIMEOUT
        )

    (tmp_path / "a.qasm").write_text(BELL + "gate g(θ) a { rx(θ) a; }", encoding="utf-8")
    (tmp_path / "a.pq").write_bytes(pq("convert", "a.qasm").stdout)
    session = Session(tmp_path)
    session.run_file("a.pq")
    assert session.probabilities("main ()") == pytest.approx(BELL_PAIR)
    assert pq("run", "a.qasm", "-e", ":assert main () ~ {[0, 0]: 1/2, [1, 1]: 1/2}").returncode == 0
    assert pq("run", "a.qasm").stdout.count(b"50.0%") == 2
    (tmp_path / "c.qasm").write_text("OPENQASM 3; input float t; qubit q; U(t, 0, 0) q;")
    assert b"-e ':probs main 0.5'" in pq("run", "c.qasm").stdout
    (tmp_path / "b.qasm").write_text(BELL + "h r;")
    assert b"b.qasm, line 6" in pq("check", "b.qasm").stderr


def test_a_changed_include_is_read_again(pq, load, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "outer.inc").write_text('include "inner.inc";')
    for body, outcome in (("U(pi, 0, 0) a;", "[1]"), ("", "[0]")):
        (tmp_path / "lib" / "inner.inc").write_text(f"gate g a {{ {body} }}")
        load('include "lib/outer.inc"; qubit q; g q;')
        pq.gives("main ()", {outcome: 1})
    (tmp_path / "lib" / "inner.inc").write_text('\ninclude "outer.inc";')
    with pytest.raises(PQError, match=r"outer.inc → inner.inc → outer.inc\n.*inner.inc, line 2"):
        pq(":reload")


def test_names_hide_nothing(pq, load):
    load("""OPENQASM 2.0; include "qelib1.inc"; qreg in[1]; qreg In[1]; qreg in0[1]; creg input[1]; creg λ[1];
        gate swap a, b { cx a, b; } gate X(λ, let) of { rx(λ + let) of; } gate main H { X(pi, 0) H; } gate data _ { }
        gate in1 a { } qreg x[1]; opaque H a;
        main in; swap in, In; data in0; measure In -> input; measure in0 -> λ;""")
    pq.gives("main ()", {"([True], [False])": 1})
    pq.gives("swap (swap_ (X (Init0 ())) (x pi 0 (Init0 ())))", {"(0, 1)": 1})
    assert pq.session.circuit("H_ (H (Init0 ()))").gate_counts()["H_"] == 1


def test_helpers_stay_private(pq, load):
    load("input int k; qubit[2] q; x q[k];")
    pq.gives("main (-1)", {"[0, 1]": 1})
    pq.rejects("Plus 1", "scope")


def test_subroutines_are_functions(pq, load):
    load("def probe(float t, qubit[2] q, uint k) -> bit { rx(t) q[k]; return measure q[1]; }")
    pq.gives("probe pi (zeros 2) 1", {"([0, 1], True)": 1})


def test_a_long_file_that_repeats_itself_is_checked_in_pieces(pq, load):
    rng = random.Random(0)
    steps = [(rng.random(), rng.randrange(2)) for _ in range(200)] * 15
    text = 'include "stdgates.inc"; qubit[2] q;' + "".join(f"ry({angle}) q[{k}];\n" for angle, k in steps)
    assert translated(Source(text, "long"), Limits()).module.text.count("\n") < 1_000
    load(text)
    halves = [sum(angle for angle, k in steps if k == qubit) / 2 for qubit in (0, 1)]
    assert np.allclose(pq.state("main ()").to_numpy(), np.kron(*[[np.cos(half), np.sin(half)] for half in halves]))


MISTAKES = {
    "h q[0]\nh q[1];": "expected `;`",
    "\x1b[31mh q;": "colour code",
    "/* h q;": "never closed",
    "qubit input;": "`input` is a keyword",
    "defcal x $0 { play drive($0), gaussian(...); }": "`defcal` is OpenQASM for pulses",
    "if (false) delay[10ns] q;": "`delay` is OpenQASM for timing",
    "box[5ns] { }": "`box` is OpenQASM for timing",
    "extern f(int) -> int;": "`extern` is OpenQASM for outside code",
    "rx(2im) q;": "complex numbers",
    "#pragma braket noise bit_flip(0.1) q[0]": "`pragma`",
    'include "none.inc";': "none.inc",
    "cu1(1) q[0], q[1];": '`include "qelib1.inc";` declares it',
    "h r;": "no register or variable called `r`",
    "gate g a { g a; }": "no gate called `g`",
    "gate g a { h q; }": "sees only its parameters",
    "gate g a { reset a; }": "may only apply gates",
    "bit q;": "declared twice",
    "rx q;": "takes 1 angle, but is given 0",
    "ctrl @ x q[0];": "takes 2 qubits, but is given 1",
    "h q[2];": "no index 2",
    "h q[0:2];": "no index 2",
    "h q[0.5];": "a whole number",
    "h c;": "where a qubit is wanted",
    "if (q) h q;": "a classical value",
    "cx q[0], q[-2];": r"`q\[0\]` is given twice",
    "cx q, q[1];": "given twice",
    "c[0] = measure q;": "sizes are 2 and 1",
    "qubit[3] r; cx q, r;": "sizes are 2 and 3",
    "const int n = 1; n = 2;": "`const`",
    "break;": "outside a loop",
    "if (true) { qubit r; }": "inside a block",
    "def f() -> bit { }": "a `return`",
    "rx(1 / 0) q;": "divides by zero",
    "rx(sqrt(-1)) q;": "not defined",
    "rx(9 ** 9 ** 9) q;": "too large",
    "rx(1e308 * 10) q;": "too large",
    "c = measure q; h q[0:c[0]];": "before the program runs",
    "gate g a, b { cx a, b; } pow(0.5) @ g q[0], q[1];": "whole exponent",
    "qubit[10 ** 9] r;": "too large",
    "def f(int n) { qubit r; }": "inside a block",
    "rx(" + "(" * 2000 + "1" + ")" * 2000 + ") q;": "max_nesting",
}


@pytest.mark.parametrize("text", MISTAKES, ids=lambda text: text[:30])
def test_a_mistake_is_named_at_its_line(load, text):
    with pytest.raises(PQError, match=MISTAKES[text]) as failure:
        load(f"qubit[2] q;\nbit[2] c;\n{text}\nh q;".replace("qubit[2]", 'include "stdgates.inc"; qubit[2]', 1))
    assert failure.value.line == 3


@pytest.mark.parametrize("text", ["rx(1.0 / k) q;", "x q[k + 2];", "cx q[k], q[0];", "magic q;", "k = 1 % k;"])
def test_a_failure_at_run_time_points_into_the_file(pq, load, text):
    load(f"input int k; qubit[2] q; opaque magic a;\nif (k == 0) {{\n{text}\n}}")
    error = pq.rejects(":probs main 0", "runtime", "backend")
    assert error.line == 3 and "program.qasm" in str(error) and text in str(error)


def test_the_size_limit_counts_includes(pq, load, tmp_path):
    (tmp_path / "long.inc").write_text("// " + "x" * 150)
    pq(":set max_source 200")
    with pytest.raises(PQError, match="max_source"):
        load('include "long.inc"; include "long.inc";')


def test_an_empty_file_gets_a_note(load):
    assert any("has no statements" in output.text for output in load("OPENQASM 3;"))


def test_other_versions_are_told_apart(load):
    with pytest.raises(PQError, match="OpenQASM 4.0 is not"):
        load("OPENQASM 4.0;")
    with pytest.raises(PQError, match="looks like OpenQASM 3"):
        load("OPENQASM 2.0;\nqubit[2] q;")


@pytest.mark.parametrize("seed", range(25))
def test_an_exported_tree_comes_back_with_its_distribution(pq, load, seed):
    circuit = random_tree(random.Random(seed))
    readout, found = lower(circuit, "measured", "", Limits()).readout, Counter()
    load(to_qasm(circuit, measure=True))
    for outcome, chance in pq.probabilities("main ()").items():
        found[readout.outcome(dict(enumerate(int("True" in bit) for bit in outcome.split(","))))] += chance
    assert dict(found) == pytest.approx(distribution(circuit), abs=1e-9)


def as_subroutine(exported):
    """An export's statements as a function of its qubits, so that they can be given any input."""
    head, include, qubits, *rest = exported.split("\n")
    return f"{head} {include} def exported({qubits[:-1]}) {{\n" + "\n".join(rest) + "}", int(qubits[6:-4])


@pytest.mark.parametrize("seed", range(15))
def test_an_exported_box_comes_back_with_its_matrix(pq, load, seed):
    circuit = random_box(random.Random(seed), 3, 3, isometry=True)
    text, width = as_subroutine(to_qasm(tree_of(circuit)))
    load(text)
    spare = 2 ** (width - 3)
    found, wanted = pq.session.unitary(f"box (Vec Qubit {width}) exported")[::spare, ::spare], matrix_of(circuit)
    assert abs(np.vdot(found, wanted)) == pytest.approx(8)


@pytest.mark.parametrize("seed", range(8))
def test_an_exported_function_that_lifts_comes_back_as_the_same_channel(pq, load, seed):
    rng, steps = random.Random(seed), ""
    for _ in range(4):
        one, other = rng.sample("ab", 2)
        gate = rng.choice(["CRy", "CRz", "Rxx", "CPhase"]) + f" ({rng.uniform(-9, 9)})"
        steps += f"let ({one}, {other}) = {gate} (H {one}) {other} in "
        steps += rng.choice(
            ["", f"let (u, {one}) = peek {one} in let {other} = if u then T {other} else SX {other} in "]
        )
    pq(f"original [a, b] = {steps} let b = if measure (Ry 1 (Init0 ())) then reset b else b in [a, b]")
    text, width = as_subroutine(pq.session.circuit("boxChan (Vec Qubit 2) original").to_qasm())
    load(text)
    pq(f"""
        back : Vec Qubit 2 -> Vec Qubit 2
        back qs = let (front, spare) = splitAt 2 (exported (qs ++ zeros {width - 2})) in let () = discard spare in front
        onHalves f = let (xs, ys) = unzip (replicate 2 (CNOT (H (Init0 ())) (Init0 ()))) in (f xs, ys)
    """)
    assert np.allclose(*[pq.state(f"onHalves {f}", branches=256).density_matrix() for f in ("original", "back")])


@pytest.mark.parametrize(
    "code",
    [
        "if (false) { CALL }",
        "if (true) { } else { CALL }",
        "for int i in [1:0] { CALL }",
        "while (false) { if (true) { CALL } }",
        "switch (1) { case 2 { CALL } default { } }",
        "def f(qubit q) { return; CALL }",
        "end; CALL",
    ],
)
def test_a_wrong_gate_is_reported_in_code_that_never_runs(tmp_path, code):
    for name, call in {"good": "h q;", "misspelt": "hh q;", "angle": "rx q;"}.items():
        text = f'OPENQASM 3; include "stdgates.inc"; qubit q;\n{code.replace("CALL", call)}'
        (tmp_path / f"{name}.qasm").write_text(text)
    session = Session(tmp_path)
    session.run_file("good.qasm")
    for name, message in {"misspelt": "no gate called `hh`", "angle": "1 angle"}.items():
        with pytest.raises(PQError, match=message):
            session.run_file(f"{name}.qasm")
