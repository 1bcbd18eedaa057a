"""A program that was written before the library gained a name keeps its meaning."""

import pytest

from pq_kernel import PQError, Session
from pq_kernel.core import Constructor
from pq_kernel.typecheck import added_names, prelude
from pq_kernel.typecheck.library_path import LIBRARY
from pq_kernel.typecheck.scope import Options
from pq_kernel.typecheck.typechecker import initial_scope, load_module

ADDED = [name for name, target in prelude.public().names.items() if added_names.is_added(target)]
PIPE = "x |> y = x * 10 + y\n"


def test_every_added_name_is_still_a_type_variable(pq):
    names = [name for name in ADDED if name[0].islower()]
    assert {"any", "all", "filter", "reset", "at"} <= set(names)
    for name in names:
        pq(f"same : {name} -> {name} * Vec Nat 0\nsame x = (x, [])\nkept : Vec a {name} -> Vec a {name}\nkept xs = xs")
        assert pq.value("(same 1, same True, kept [1, 2])") == (1, [], (True, []), [1, 2])


@pytest.mark.parametrize(
    ("cell", "expression", "value"),
    [
        ("wrap : (Monad all) => any -> all any\nwrap x = return x\nf : all at -> all at\nf x = x", "f [1]", [1]),
        ("f : Vec any (at + 1) -> Vec any (at + 1)\nf (x :: xs) = x :: xs", "f [3]", [3]),
        ("f : g (all any) -> g (all any)\nf x = x", "f (Cons (Cons 1 Nil) Nil)", [[1]]),
        ("f (x : any) (y : any) = [x, y]", "f 1 2", [1, 2]),
        ("f x = g x\n  where\n    g : reset -> reset\n    g y = y", "f 4", 4),
        ("any : any -> any\nany x = x", "any 4", 4),
        (
            "class Kept a where\n  keep : all -> a -> all * a\ninstance Kept (List any) where\n  keep = curry id",
            "fst (keep 1 (toList [2]))",
            1,
        ),
        ("f : Bool -> any {Nat} {Nat}\nf b = (b, if b then 1 else 2)", "f True", (True, 1)),
        ("filter n = n + 1\nSX = 3\ndata Kind = CY | U3", "filter SX", 4),
    ],
)
def test_an_older_signature_or_definition(pq, cell, expression, value):
    pq(cell)
    assert pq.value(expression) == value


def test_a_type_can_call_an_added_function(pq):
    pq("evens : (xs : Vec Nat n) -> Vec Nat (countTrue (map even xs))\nevens xs = filter even xs")
    pq("pad : (xs : Vec Bool n) -> Vec Nat (if any id xs then 1 else 0) -> Nat\npad xs ys = sum ys")
    assert pq.value("(evens [1, 2], pad [True] [5])") == ([2], 5)


@pytest.mark.parametrize(
    ("cell", "expression", "value"),
    [
        (PIPE, "1 + 2 |> 3", 24),
        ("infixl 1 |>\n" + PIPE, "1 + 2 |> 3", 33),
        (PIPE + "infixr 7 |>", "1 |> 2 |> 3", 33),
        ("early : Nat\nearly = 1 + 2 |> 3\n(|>) : Nat -> Nat -> Nat\n" + PIPE, "early", 24),
        ("f n = 1 + n |> 3\n  where " + PIPE, "f 2", 24),
        ("class Joins a where\n  (|>) : a -> a -> a\ninstance Joins Nat where\n  " + PIPE, "1 + 2 |> 3", 24),
        ("before = 1 + 2 |> (\\n -> n * n)\n:cell\n" + PIPE, "before + 2 |> 3", 32),
    ],
)
def test_a_pipe_of_ones_own_has_its_own_fixity_even_when_saved(pq, tmp_path, cell, expression, value):
    pq(cell)
    pq(f':assert ({expression}) == {value}\n:save "{tmp_path}/saved.pq"')
    again = Session()
    again.run_file(tmp_path / "saved.pq")
    assert pq.value(expression) == again.value(expression) == value


def test_a_pipe_from_a_file_has_its_own_fixity(pq, tmp_path):
    (tmp_path / "own.pq").write_text(PIPE)
    pq(f'import "{tmp_path}/own.pq"')
    assert pq.value("1 + 2 |> 3") == 24 and "infix" not in pq(":info |>")[0].text


def test_a_dpq_file_sees_no_added_name(pq, tmp_path):
    (tmp_path / "Own.dpq").write_text(
        "module Own where\nobject Qubit\ngate SX : Qubit -> Qubit\n\n"
        "reset : ! forall (any : Type) -> any -> any\nreset x = x\n"
    )
    pq(f'import "{tmp_path}/Own.dpq"')
    assert pq.value("reset 3") == 3
    with pytest.raises(PQError, match="SX"):
        pq.session.unitary("box Qubit SX")


def test_a_declared_gate_with_an_added_name_stays_opaque(pq):
    pq("gate CY : Qubit -> Qubit -> Qubit * Qubit\nboth = box (Qubit * Qubit) (uncurry CY)")
    assert pq.circuit("reverse both").gate_counts() == {"CY†": 1}
    assert "without compiling `CY`" in pq(":count both")[0].text
    assert "CY" in str(pq.rejects(":probs CY (Init1 ()) (Init0 ())", "backend"))


def test_an_added_name_of_a_module_does_not_replace_the_users(pq, monkeypatch):
    monkeypatch.setattr(added_names, "_ORIGINAL", added_names._ORIGINAL - {"qft", "inverseQft"})
    pq('qft = 3\nlet inverseQft = Init1 ()\nphaseLadder = 4\nimport "fourier"')
    assert pq.value("qft") == 3 and "Qubit" in pq(":type phaseLadder")[0].text
    pq.gives("inverseQft", {"1": 1})


def test_the_first_modules_gain_nothing_that_cannot_give_way():
    """`Name = 3` defines a name unless it is a constructor, and the names of a new module do not give way."""
    for module in added_names.FIRST_RELEASE:
        if module == "prelude":
            declared = prelude.public().names.values()
        else:
            declared = load_module(LIBRARY / f"{module}.pq", initial_scope(), Options()).declared
        for target in declared:
            assert not (isinstance(target, Constructor) and added_names.is_added(target)), target.name
            assert target.span is None or target.span.source.name.split("/")[-1][:-3] in added_names.FIRST_RELEASE
