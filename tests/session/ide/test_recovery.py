"""Each independent mistake is reported once, and nothing that only follows from one."""

import pickle
import re

import pytest

from pq_kernel import PQError, Session

# The main place of each mistake is between « and », in the order of the text, and the codes are beside the program.
PROGRAMS = {
    "three items": ("f q = «Hh» q\ng q = H «True»\nh q = (H q, «q»)", "undefined mismatch used-twice"),
    "three arguments": (
        "f : Qubit -> Qubit -> Qubit -> Qubit * Qubit * Qubit * Qubit\nf a b c = («Hh» a, Ry «True» b, c, «c»)",
        "undefined mismatch used-twice",
    ),
    "three bindings": (
        "f a b c =\n  let a = «Hadamrd» a\n      b = Ry «True» b\n      (c, d) = CNOT c «c»\n  in (a, b, c, d)",
        "undefined mismatch used-twice",
    ),
    "three clauses": (
        "f : Nat -> Qubit -> Qubit\nf 0 q = «Hh» q\nf 1 q = H «3»\nf n «q» = Init0 ()\ng q = f 2 (f 3 q)",
        "undefined mismatch never-used",
    ),
    "three arms": (
        "f : Nat -> Qubit -> Qubit\nf n q = case n of\n  0 -> «Hh» q\n  1 -> Rz «True» q\n  _ -> «Init0 ()»",
        "undefined mismatch unused-in-arm",
    ),
    "three misuses": (
        "f : Qubit -> Qubit -> Qubit -> Qubit * Qubit * Qubit * Qubit\nf a b «c» = (a, «a», b, «b»)",
        "never-used used-twice used-twice",
    ),
    "three statements": (
        "let a = «Hh» (Init0 ())\nlet b = X «True»\nlet (c, d) = CNOT b «b»\nlet e = H a",
        "undefined mismatch used-twice",
    ),
    "local functions": ("f q = g (h q)\n  where\n    g x = «Hh» x\n    h y = Ry «True» y", "undefined mismatch"),
    "methods": (
        "class C a where\n  m : a -> a\n  k : a -> Nat\n"
        "instance C Bool where\n  m x = «nott» x\n  k x = «x»\nz = m True",
        "undefined mismatch",
    ),
    "holes": (
        "f : Qubit -> Bool -> Qubit * Qubit\nf q b = if b then («?a», «?b») else (H q, «?c»)\ng = «?d»",
        "unfilled-hole " * 4,
    ),
    "a misspelt qubit is not also unused": ("f : Qubit -> Qubit\nf qubit = H «qbit»", "undefined"),
    "but it stands for only one": ("f : Qubit -> Qubit -> Qubit\nf one «two» = H «onee»", "never-used undefined"),
    "a signature is kept": ("f : Qubit -> Qubit\nf q = «Hh» q\ng q = f (f q)\nh = f «True»", "undefined mismatch"),
    "with none, users are quiet": ("f q = «Hh» q\ng q = f (f q)\nlet r = g (Init0 ())\n:probs r", "undefined"),
    "a wrong signature": ("f : «Qbit» -> Qubit\nf q = Ry «True» q\ng q = f (f q)", "undefined mismatch"),
    "a wrong data type": ("data T = A «Natt» | B\nf (A n) = n\nf B = 0\ng : T -> T\ng t = t", "undefined"),
    "wrong patterns": (
        "f : Vec Qubit n -> Vec Qubit n\nf «VNill» = []\nf («VCon» x xs) = H x :: f xs",
        "undefined undefined",
    ),
    "a bit that is matched": ("f q = case Meas q of\n  «True» -> 1\n  False -> 0", "wrong-pattern"),
    "names of a wrong signature": ("f : {n : Nat} -> «Vect» Qubit n\nf = zeros n", "undefined"),
    "names of an unread signature": ("f : {n : Nat} -> Vec Qubit n «)»\nf = zeros n", "unopened-bracket"),
    "a misspelt clause": ("turn : Qubit -> Qubit\n«turnn» q = H q\ng q = turn q", "signature-name-differs"),
    "a lone signature": ("«f : Qubit -> Qubit»\n\nlet r = f (Init0 ())", "lone-signature"),
    "a clause begun": ("«f : Qubit -> Qubit»\nf q", "lone-signature"),
    "an arm out of line": ("f b = case b of\n  True -> 1\n   «False» -> 0", "indented-too-far"),
    "an unclosed comment": ("f : Nat\nf = «{-» 1", "unclosed-comment"),
    "a missing case": ("g : Maybe Nat -> Qubit -> Nat\ng («Just n») «q» = n", "missing-case never-used"),
    "a missing argument": ("f : Qubit -> Qubit\nf q = H (Ry «q»)", "mismatch"),
    "swapped arguments": ("f : Qubit -> Qubit\nf q = Ry «q» 1.0", "mismatch"),
    "one bit read twice": ("g q r = let b = Meas q in if «b» then X r else if b then r else r", "mismatch"),
    "an inferred bang": ("f q = let (g, h) = (H, X) in «Hh» (g (g (h q)))", "undefined"),
    "a failed size": ("s : Nat -> Nat\ns n = n + «tw»\nv : Vec Qubit (s 1) -> Vec Qubit 3\nv qs = qs", "undefined"),
    "a failed maker": ("mk : Unit -> Qubit\nmk u = «Innit» u\nlet q = mk ()\nCNOT q «q»", "undefined used-twice"),
    "a failed import": ('«import "nope"»\nf q = foo q\ng q = (H q, «q»)', "import-not-found used-twice"),
    "further down": (
        "main q = h («Hh» q)\nh : Qubit -> Qubit\nh q = X «qq»\nk = h «3»",
        "undefined undefined mismatch",
    ),
    "syntax and types": (
        "f q = «(»H q\ng q = H q «]»\nh q = f (g q)\nk q = (H q, «q»)",
        "unclosed-bracket unopened-bracket used-twice",
    ),
    "syntax in bindings": (
        "f : Qubit -> Qubit\nf q =\n  let a = H q «)»\n      b = «Hh» a\n      c = X b «]»\n  in c\ng = f «True»",
        "unopened-bracket undefined unopened-bracket mismatch",
    ),
    "a lost clause": ("f : Bool -> Nat\nf True = 1\nf False «)» = 2\ng = f «3»", "unopened-bracket mismatch"),
    "commands": (":set affine on\nf q = H (Init0 ())\n:probs «Hh» (Init0 ())\n«:nope»", "undefined unknown-command"),
}


def unmarked(program):
    return re.sub("[«»]", "", program)


def marked(text, errors):
    for start, end in sorted([error.labels[0].span[1:] for error in errors], reverse=True):
        text = f"{text[:start]}«{text[start:end]}»{text[end:]}"
    return text


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_mistakes_and_no_others(name):
    program, codes = PROGRAMS[name]
    text, session = unmarked(program), Session()
    errors = session.analyse(text).errors
    assert marked(text, errors) == program
    in_order = sorted(errors, key=lambda error: error.labels[0].span.start)
    assert [error.code.partition(".")[2] for error in in_order] == codes.split()
    with pytest.raises(PQError) as raised:
        session.execute(text)
    assert [str(error) for error in (raised.value, *raised.value.others)] == [str(error) for error in errors]


THREE = unmarked(PROGRAMS["three items"][0])


@pytest.mark.parametrize("method", ["run_file", "check_file"])
def test_a_file_raises_its_first_mistake_with_the_rest(method, tmp_path):
    (tmp_path / "three.pq").write_text(THREE)
    with pytest.raises(PQError) as raised:
        getattr(Session(tmp_path), method)("three.pq")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.line, [other.line for other in error.others]) == (1, [2, 3])
    assert (str(error).count("error:"), error.report().count("error:")) == (1, 3)


def test_a_dpq_file_recovers_too(tmp_path):
    (tmp_path / "base.dpq").write_text("module Base where\nobject Qubit\ngate H : Qubit -> Qubit\n")
    clauses = ["f q = Hh q", "g q = H (f H)", "h q = let r = H q in g q"]
    text = "".join(f"{clause[0]} : !(Qubit -> Qubit)\n{clause}\n" for clause in clauses)
    errors = Session(tmp_path).analyse_file("main.dpq", f'module Main where\nimport "base.dpq"\n{text}').errors
    assert [(error.kind, error.line) for error in errors[:2]] == [("scope", 4), ("type", 6)]
    assert {(error.kind, error.line) for error in errors[2:]} == {("linearity", 8)}


def test_expect_and_exercise_see_only_the_first(pq):
    assert pq.execute(":expect scope\n" + THREE)[0].text.count("error:") == 1
    assert pq.analyse(":expect scope\n" + THREE).errors == []
    assert pq.rejects(":expect type\n" + THREE, "scope").others == ()
    assert "not solved yet" in pq(":exercise\nf = (?a, ?b)")[-1].text
    assert len(pq.analyse(":exercise\nf = (?a, ?b)").errors) == 2


def test_a_mistake_in_an_imported_file_is_shown_at_the_import(tmp_path):
    (tmp_path / "lib.pq").write_text("f q = Hh q\n")
    [error] = Session(tmp_path).analyse('x = 1\nimport "lib"\ny = f').errors
    assert [label.span.text for label in error.labels] == ['import "lib"', "Hh"]
