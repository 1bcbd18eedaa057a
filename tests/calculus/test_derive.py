"""`:derive`: the rules and contexts that it shows, where it blames a split, and its three forms."""

import re
import shutil
import subprocess

import pytest
from support.endless import TIMEOUT

from pq_kernel.render.notation.documents import one_line, text_of
from pq_kernel.render.notation.terminal_text import cells


def inferences(pq, text):
    """Each rule with its conclusion, from the root upwards."""
    pending, found = [pq(f":derive {text}")[-1].picture.root], []
    while pending:
        inference = pending.pop()
        found.append((inference.label, text_of(one_line(inference.conclusion))))
        pending += reversed(inference.premises)
    return found


def test_a_rule_splits_the_linear_context_and_shares_the_parameters(pq):
    assert inferences(pq, "\\(b : Bool) (p : Qubit) (q : Bit) -> (if b then p else H p, q)")[3:] == [
        ("(pair)", "b : Bool; p : Qubit, q : Bit ⊢ (if b then p else H p, q) : Qubit ⊗ Bit"),
        ("(if)", "b : Bool; p : Qubit ⊢ if b then p else H p : Qubit"),
        ("(var)", "b : Bool; ∅ ⊢ b : Bool"),
        ("(var)", "b : Bool; p : Qubit ⊢ p : Qubit"),
        ("(app)", "b : Bool; p : Qubit ⊢ H p : Qubit"),
        ("(const)", "b : Bool; ∅ ⊢ H : Qubit ⊸ Qubit"),
        ("(var)", "b : Bool; p : Qubit ⊢ p : Qubit"),
        ("(var)", "b : Bool; q : Bit ⊢ q : Bit"),
    ]


def test_a_name_stands_for_its_body_and_lifts_are_marked(pq):
    pq.use("teleport")
    rules = [rule for rule, _ in inferences(pq, "teleport")]
    assert rules[:2] == ["(lam)", "(let-pair)"] and {"(let) lifts z", "(let) lifts x", "(let)"} <= set(rules)


def test_constants_are_instantiated_and_conversions_say_what_is_known(pq):
    assert ("(const)", "∅ ⊢ map : !(Qubit ⊸ Bit) ⊸ Vec Qubit 2 ⊸ Vec Bit 2") in inferences(pq, "map Meas (zeros 2)")
    assert {"(conv) n = 0", "(conv) n = k + 1", "(force)", "(case)"} <= {rule for rule, _ in inferences(pq, "map")}


def test_variables_of_one_name_are_told_apart(pq):
    found = inferences(pq, "\\(n : Nat) (v : Vec Qubit n) -> \\(n : Bool) -> v")
    assert found[-1] == ("(var)", "Φ₁; v : Vec Qubit n ⊢ v : Vec Qubit n")
    assert "Φ₁ = n : Nat, n' : Bool" in pq(":derive \\(n : Nat) (v : Vec Qubit n) -> \\(n : Bool) -> v")[0].text


@pytest.mark.parametrize(
    ("term", "rule", "conclusion"),
    [
        ("\\(q : Qubit) -> H (fst (CNOT q q, ()) |> \\(a, b) -> let () = Term0 a in b)", "app", "CNOT q q"),
        ("\\(q : Qubit) -> let r = H q in (r, q)", "let", "let r = H q in (r, q)"),
        ("\\(q : Qubit) -> ()", "lam", "λq. ()"),
        ("\\(x : Qubit * Qubit) -> let (a, b) = x in a", "let-pair", "let (a, b) = x in a"),
        ("\\q b -> if b then H q else Init0 ()", "if", "if b then H q else Init0 ()"),
        ("\\q -> if measure q then q else q", "if", "if measure q then q else q"),
        ("\\q -> box Qubit (\\r -> CNOT q r)", "lift", "lift (λr. CNOT q r)"),
    ],
)
def test_the_split_that_breaks_is_marked_and_no_other(pq, term, rule, conclusion):
    [(label, judgment)] = [found for found in inferences(pq, term) if "✗" in found[0]]
    assert label == f"({rule}) ✗" and f"⊢ {conclusion} :" in judgment
    pq.rejects(term, "linearity")


def test_statement_variables(pq):
    pq("let (a, b) = CNOT (H (Init0 ())) (Init0 ())\nlet u = measure a")
    assert inferences(pq, "when u X b")[0] == ("(app)", "u : Bool; b : Qubit ⊢ when u (lift X) b : Qubit")
    assert "earlier statement has taken `a`" in pq(":derive (a, b)")[0].text
    pq("let b = H b")  # deriving used nothing up


def test_affine_drops_are_shown_and_other_mistakes_stay_errors(pq):
    pq.rejects(":derive H True", "type")
    pq(":set affine on\nfirst (a : Qubit) (b : Qubit) = a\n:set affine off")
    assert ("(drop)", "a, b : Qubit ⊢ drop b in a : Qubit") in inferences(pq, "first")


def test_a_large_derivation_is_folded_but_never_over_a_fault(pq):
    gates = "; ".join(["q = H q"] * 40)
    assert len(inferences(pq, "depth=1 \\q -> H (H q)")) == 2
    assert (
        len(inferences(pq, f"\\q -> let {gates} in q"))
        < 130
        < len(inferences(pq, f"depth=all \\q -> let {gates} in q"))
    )
    assert "(pair) ✗" in dict(inferences(pq, f"depth=1 \\q -> let {gates} in (q, q)"))


@pytest.mark.parametrize("view", ["auto", "tree", "outline"])
@pytest.mark.parametrize(("width", "unicode"), [(40, True), (80, False), (130, True)])
def test_text_fits_the_width_and_loses_no_rule(pq, view, width, unicode):
    pq.use("teleport")
    rules = [rule.split()[0] for rule, _ in inferences(pq, "teleport")]
    picture = pq(f":derive view={view} teleport")[0].picture
    assert max(cells(line) for line in picture._lines(width, unicode)) <= width
    text = picture.text(width, unicode)
    assert sorted(re.findall(r"\((?:var|const|unit|app|lam|if|let|let-pair)\)", text)) == sorted(rules)
    assert unicode or (text.isascii() and "?" not in text)


def test_a_notebook_gets_a_picture_that_needs_nothing_else(pq):
    pq.use("teleport")
    output = pq(":derive teleport")[0]
    svg = output.mimebundle()["image/svg+xml"]
    assert output.picture.scene.width < 1100 and "<text" not in svg and not re.search(r'href="[^#]', svg)


AWKWARD = "\\(my_q : Qubit) (θ1' : Real) -> (Rx (θ1' ^ 2) my_q, my_q, [1] ++ [2], True && 1 < 2)"


def test_latex_is_ascii_with_balanced_braces(pq, tmp_path):
    pq(f':export "{tmp_path / "proof.tex"}" :derive {AWKWARD}')
    text = re.sub(r"\\[{}]", "", (tmp_path / "proof.tex").read_text("ascii"))
    assert text.count("{") == text.count("}") and text.count("\\infer{") == 1 + len(inferences(pq, AWKWARD))
    assert pq(":export tex :derive H")[0].text.startswith("\\documentclass")
    pq.rejects(f':export "{tmp_path / "other.tex"}" H', "runtime")


def test_a_circuit_may_still_be_called_tex(pq, tmp_path):
    pq(f'tex = box Qubit H\n:export tex "{tmp_path / "h.qasm"}"')
    assert "h " in (tmp_path / "h.qasm").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles(pq, tmp_path):
    pq(f':export "{tmp_path / "proof.tex"}" :derive ({AWKWARD}, \\n -> box (Vec Qubit n) (map H))')
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "proof.tex"], cwd=tmp_path, capture_output=True, input=b"", timeout=TIMEOUT
    )
    assert done.returncode == 0 and b"Overfull" not in done.stdout
