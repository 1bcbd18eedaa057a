"""The second checker in a session: what it remembers, what it refuses by itself, and what it must let through."""

import gc
import weakref

import pytest
from support.checking import check_cell

from pq_kernel import Session
from pq_kernel.errors import InternalFault
from pq_kernel.typecheck import typechecker
from pq_kernel.typecheck.declarations import statements
from pq_kernel.typecheck.passes import usage
from pq_kernel.verify import verifier
from pq_kernel.verify.rules import term_rules

RANDOM_SIZE = "let n = if measure (H (Init0 ())) then 1 else 2"


@pytest.fixture
def careless(monkeypatch):
    """From when it is called, the elaborator counts no uses."""
    return lambda: monkeypatch.setattr(usage.Usage, "walk", lambda *_: None)


@pytest.mark.internal_fault
def test_a_rejection_is_located_runs_nothing_and_loses_nothing(pq, careless, monkeypatch):
    pq("let q = H (Init0 ())")
    careless()
    with pytest.raises(InternalFault, match="Please report it") as fault:
        pq("one = 1\nlet r = Init1 ()\ncopy (q : Qubit) = (q, q)")
    assert fault.value.line == 3 and "`copy`" in fault.value.message
    monkeypatch.undo()
    pq.rejects("one", "scope")
    pq.rejects("r", "scope")
    pq.gives("H q", {"0": 1})


@pytest.mark.internal_fault
@pytest.mark.parametrize("runs", ["outer (Init0 ())", "let p = outer (Init0 ())", "k = (1, outer)"])
def test_a_definition_further_down_is_confirmed_before_it_runs(pq, careless, runs):
    careless()
    with pytest.raises(InternalFault, match="`copy`"):
        pq(f"outer (q : Qubit) = copy q\n{runs}\nmissing\ncopy : Qubit -> Qubit * Qubit\ncopy q = (q, q)")


@pytest.mark.internal_fault
@pytest.mark.parametrize("query", ["type_of", "probabilities", "circuit"])
def test_a_query_from_python_is_confirmed(pq, careless, query):
    careless()
    with pytest.raises(InternalFault, match="used twice"):
        getattr(pq.session, query)("let q = Init0 () in (q, q)")


@pytest.mark.internal_fault
def test_it_keeps_its_own_account_of_statement_variables(pq, monkeypatch):
    pq("let q = Init0 ()")
    monkeypatch.setattr(statements, "linear_uses", lambda checked: [])
    with pytest.raises(InternalFault, match="whether `q` is used"):
        pq("let r = H q")


@pytest.mark.internal_fault
@pytest.mark.parametrize("cell", ["let q = Init1 ()", "q () = 1", "let _ = Init0 ()"])
def test_no_statement_variable_is_lost(pq, monkeypatch, cell):
    pq("let q = Init0 ()")
    monkeypatch.setattr("pq_kernel.typecheck.scope.Variable.is_owed", False)
    monkeypatch.setattr(statements, "is_parameter", lambda *_: True)
    with pytest.raises(InternalFault, match="never used|nothing has to use it"):
        pq(cell)


def test_undoing_a_statement_gives_its_variables_back(pq):
    pq("let q = Init0 ()")
    pq("let r = H q")
    pq(":undo")
    pq("let r = X q")
    pq.gives("r", {"1": 1})


def test_running_a_cell_again_gives_its_variables_back(pq):
    pq("let q = Init0 ()", cell_id="first")
    pq("let r = H q", cell_id="second")
    pq("let r = X q", cell_id="second")
    pq.gives("r", {"1": 1})


def test_a_failed_cell_gives_its_variables_back(pq):
    pq("let q = Init0 ()")
    pq.rejects("let r = H q\nmissing", "scope")
    pq.gives("X q", {"1": 1})


@pytest.mark.parametrize("steps", [1, 4, 10])
def test_an_interrupt_changes_nothing(pq, monkeypatch, steps):
    pq("let q = Init0 ()")
    infer, left = term_rules.Checker.infer, iter(range(steps))

    def interrupted(*arguments):
        if next(left, None) is None:
            raise KeyboardInterrupt
        return infer(*arguments)

    cell = "flipped q = X (H (H (id q)))\nlet r = flipped q\nlet r = H (H (id r))"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(term_rules.Checker, "infer", interrupted)
        pq(cell)
    pq(cell)
    pq.gives("r", {"1": 1})


def test_a_type_may_mention_a_hidden_variable(pq):
    pq(f"{RANDOM_SIZE}\nlet v = zeros n")
    pq("n () = 7")
    pq("let v = map X v")
    pq.gives("v", {"[1]": 0.5, "[1, 1]": 0.5})


def test_a_file_keeps_the_setting_that_it_was_imported_under(pq, tmp_path):
    (tmp_path / "inner.pq").write_text("drop (q : Qubit) = ()\n")
    (tmp_path / "outer.pq").write_text('import "inner"\ndrop (q : Qubit) = discard q\n')
    pq(f':set affine on\nimport "{tmp_path}/outer.pq"\n:set affine off\nimport "{tmp_path}/inner.pq"')
    pq.gives("drop (Init0 ())", {"()": 1})


def test_nothing_outlives_its_session():
    session = Session()
    session.execute(f"data D a = D a\nf x = let y = id (D x) in (y, y)\n{RANDOM_SIZE}\nlet v = (f n, zeros n)")
    scope = session._query.scope
    kept = [weakref.ref(scope.declarations.names[name]) for name in ("f", "D")]
    kept += [weakref.ref(binding.atom) for binding in scope.variables.bindings.values()]
    assert scope.declarations.names["f"] in verifier.Verifier.passed
    del session, scope
    gc.collect()
    assert [reference() for reference in kept] == [None] * 4


def test_a_late_cell_takes_no_more_steps_than_an_early_one(pq, monkeypatch):
    steps, evaluate = [], term_rules.Checker.eval
    monkeypatch.setattr(term_rules.Checker, "eval", lambda *arguments: steps.append(None) or evaluate(*arguments))
    pq("let q = Init0 ()\nf0 q = H q")
    counts = []
    for number in range(1, 40):
        steps.clear()
        pq(f"f{number} q = f{number - 1} (T q)\nlet q = f{number} q")
        counts.append(len(steps))
    assert 0 < counts[-1] == counts[5]


def test_the_library_is_taken_on_trust(pq, monkeypatch):
    checked = []
    monkeypatch.setattr(verifier, "check_global", lambda checker, target: checked.append(target.name))
    pq('import "fourier"\nmine (v : Vec Qubit 2) = qft (map H v)')
    assert checked == ["mine"]


SIZE = "size : List Unit -> Nat\nsize Nil = 0\nsize (Cons _ rest) = 1 + size rest\n"
NOISY = "G n = let () = discard (Init0 ()) in Vec Qubit n\n"
GET = "data Tag a (x : a) = MkTag\nget : {x : a} -> (Parameter a) => Tag a x -> a\nget x t = x\n"

SOUND = {
    "a match on a constructor": "f (q : Qubit) = case () of () -> q",
    "a type worked out by ordinary code": NOISY + "f () = let t = G 1 in 3\ng () = box (G 1) id",
    "a reusable family": "f : !(Nat -> Type) -> Nat\nf g = let t = g 3 in 1",
    "a family that ignores its wire": "data P (p : Qubit -> Type) = MkP\nget : {p : Qubit -> Type} -> P p -> Nat\n"
    "get p t = 1\nf (m : Nat) = get (MkP : P (\\q -> Nat))",
    "a parameter worked out from a wire": GET
    + "f : (Parameter a) => (g : !(Qubit -> a)) -> Qubit -> a * Qubit\nf g q = (get (MkTag : Tag a (g q)), q)",
    "a box at the size of a list of wires": SIZE + "f (qs : List Qubit) = (box (Vec Qubit (size qs) * Bit) id, qs)",
    "an assumption about a branch": "g : (b : Bool) -> (Parameter (if b then a else Unit)) => "
    "(if b then a * a else Nat) -> Nat\ng b x = 3",
    "a family that never stops being stuck": "F : Nat -> Type\nF n = if n == 0 then Unit else Nat * F (n - 1)\n"
    f"h : (n : Nat) -> F n\nh n = h n\n{RANDOM_SIZE}\nlet x = h n",
    "a type that is deep to work out": "c : Nat -> Nat\nc Z = 0\nc (S n) = 1 + c n\n"
    "f : Vec Qubit (c 4000) -> Vec Qubit 4000\nf v = v",
    "a match on a number that is slow to work out": "l : Nat -> Nat\nl n = l n\n"
    "g () = let k = l 0 in case k of Z -> 1; S m -> m",
    "a long block": "f (t : Real) q =\n  let q = H q\n" + "      q = Rz t q\n" * 500 + "  in q",
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_program_is_confirmed(name):
    assert isinstance(check_cell(SOUND[name])[-1], typechecker.Declared | typechecker.Statement)
