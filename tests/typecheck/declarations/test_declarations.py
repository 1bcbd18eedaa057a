"""Definitions, data types, classes, gates and imports, and what redefining them does."""

import pytest

from pq_kernel.core import Definition
from pq_kernel.typecheck.prelude import everything
from pq_kernel.typecheck.typechecker import initial_scope


def test_mutual_recursion_needs_signatures_only(pq):
    pq("""
        isEven : Nat -> Bool
        isEven Z = True
        isEven (S n) = isOdd n
        answer = isEven 7
        isOdd : Nat -> Bool
        isOdd Z = False
        isOdd (S n) = isEven n
    """)
    assert pq.value("(answer, isOdd 7)") == (False, True)


def test_where_bindings_may_come_in_any_order(pq):
    pq("""
        spin : Qubit -> Qubit
        spin q = go turns q
          where go 0 q = q
                go k q = go (k - 1) (step q)
                step q = T q
                turns = 3
    """)
    assert pq.circuit("box Qubit spin").gate_counts() == {"T": 3}


def test_let_is_recursive_only_with_rec(pq):
    assert pq.value("let rec go k = if k == 0 then 0 else k + go (k - 1) in go 10") == 55
    pq.rejects("let go k = go k in go 1", "scope")
    pq.rejects("f q = let rec go k = if k == 0 then H q else go (k - 1) in go 2", "linearity")


def test_user_operators_follow_their_fixity(pq):
    pq("infixr 5 -:\na -: b = a - b\ninfixl 1 |>\nx |> f = f x")
    assert pq.value("9 -: 4 -: 1") == 6
    pq.gives("Init0 () |> H |> Z |> H", {"1": 1})


def test_a_constructor_may_have_the_name_of_its_type(pq):
    pq("""
        data State s a = State (s -> a * s)

        run : State s a -> s -> a * s
        run (State f) s = f s

        instance Monad (State s) where
          return x = State (\\s -> (x, s))
          m >>= k = State (\\s -> let (x, s) = run m s in run (k x) s)

        tick : State Nat Nat
        tick = State (\\n -> (n, n + 1))

        twoTicks = do
          a <- tick
          b <- tick
          return (a + b)
    """)
    assert pq.value("run twoTicks 5") == (11, 7)


def test_do_uses_the_users_own_bind(pq):
    pq("bind : Maybe a -> !(a -> Maybe b) -> Maybe b\nbind Nothing _ = Nothing\nbind (Just x) k = k x")
    pq.gives("do { x <- Just 1; y <- Just 2; Just (x + y) }", {"Just 3": 1})


def test_superclasses_defaults_and_higher_kinds(pq):
    pq("""
        class Container f where
          each : !(a -> a) -> f a -> f a
          twice : !(a -> a) -> f a -> f a
          twice g xs = each g (each g xs)

        class (Container f) => Pointed f where
          point : a -> f a

        instance Container Maybe where
          each g Nothing = Nothing
          each g (Just x) = Just (g x)

        instance Pointed Maybe where
          point x = Just x

        bump : (Pointed f) => Nat -> f Nat
        bump n = twice S (point n)
    """)
    pq.gives("(bump 1 : Maybe Nat)", {"Just 3": 1})
    pq.rejects("instance Pointed List where\n  point x = Cons x Nil", "type")
    pq.rejects("instance Container List where\n  twice g xs = xs", "type")


@pytest.mark.parametrize("head", ["Parameter Qubit", "Simple (List Qubit)", "Eq Qubit where\n  a == b = True"])
def test_no_instance_makes_a_qubit_a_parameter(pq, head):
    pq.rejects(f"instance {head}", "type", "linearity")


@pytest.mark.parametrize(
    ("type", "copyable"),
    [
        ("Rose Nat", True),
        ("Rose Qubit", False),
        ("Nest Nat", False),
        ("Tag Qubit", True),
        ("List (List Qubit)", False),
        ("Vec Qubit 0", False),
        ("Nat -> Nat", False),
        ("!(Qubit -> Qubit) * Circ(Qubit, Bit)", True),
        ("(n : Nat) * Vec Bool n", True),
        ("u {Unit} {Bit}", False),
    ],
)
def test_parameter_is_derived(pq, type, copyable):
    pq("""
        data Rose a = Node a (Forest a)
        data Forest a = Bare | More (Rose a) (Forest a)
        data Nest a = Stop | Deep a (Nest (a * Qubit))
        data Tag a = Tag
    """)
    copy = f"copy (x : {type}) = (x, x)"
    assert pq(copy) if copyable else pq.rejects(copy, "linearity")


def test_declaring_a_type_again_unchanged_keeps_older_values(pq):
    pq("data Token = Mint Nat\nold = Mint 1")
    pq("data Token = Mint Nat\nspend (Mint n) = n")
    assert pq.value("spend old") == 1


def test_a_redefinition_leaves_older_code_alone_and_says_so(pq):
    pq("base = 1\nnext n = n + base")
    assert "`next` still uses the earlier `base`" in " ".join(output.text for output in pq("base = 10"))
    assert pq.value("(next 1, base)") == (2, 10)


def test_only_pure_closed_statements_become_declarations(pq):
    pq.use("coin")
    pq("n = 3\n(k, c) = (2, box Qubit (\\q -> init (measure q)))\nu = coin ()\nm = if u then 1 else 0")
    assert pq.context() == {"u": "Bool", "m": "Nat"}


def test_a_declaration_that_builds_is_run_at_each_mention(pq):
    pq("flip : Bool\nflip = measure (H (Init0 ()))")
    pq.gives("xor flip flip", {"False": 0.5, "True": 0.5})
    pq.rejects("zeros (if flip then 1 else 2)", "effect")


def test_declared_gates_have_types_and_inverses(pq):
    pq("gate Turn Real : Qubit -> Qubit -> Qubit * Qubit : Unturn")
    assert pq.type_of("Unturn") == "Real -> Qubit -> Qubit -> Qubit * Qubit"
    assert pq.circuit("reverse (box (Qubit * Qubit) (uncurry (Turn 1)))").gate_counts() == {"Unturn": 1}
    pq.rejects("gate Bad : Nat -> Qubit", "type")


def test_imports_are_transitive_and_see_edits(pq, tmp_path):
    (tmp_path / "low.pq").write_text("data Token = Mint Nat\ninfixl 6 +.\na +. b = a + b\nk = 1")
    (tmp_path / "high.pq").write_text('import "low.pq"\nold = Mint k')
    pq(f'import "{tmp_path}/high.pq"\nimport "{tmp_path}/low"\nspend (Mint n) = n +. 2 * 2')
    assert pq.value("spend old") == 5
    (tmp_path / "low.pq").write_text("data Token = Mint Nat\nk = 7")
    pq(f'import "{tmp_path}/high.pq"')
    assert pq.value("k") == 7


def test_an_import_cycle_is_reported(pq, tmp_path):
    (tmp_path / "a.pq").write_text('import "b.pq"')
    (tmp_path / "b.pq").write_text('import "a.pq"')
    assert "`a.pq` imports `b.pq` imports `a.pq`" in pq.rejects(f'import "{tmp_path}/a.pq"', "scope").hint


def test_an_imported_file_holds_declarations_only(pq, tmp_path):
    (tmp_path / "live.pq").write_text("n = 1\nq = Init0 ()")
    assert pq.rejects(f'import "{tmp_path}/live.pq"', "scope").line == 2


def test_every_prelude_name_has_a_doc_comment():
    assert [name for name, target in initial_scope().declarations.names.items() if not target.doc] == []


def test_every_body_in_the_prelude_checks():
    prelude = everything()
    definitions = [target for target in prelude.names.values() if isinstance(target, Definition)]
    for data, instances in prelude.instances.items():
        definitions += [*data.defaults.values(), *[method for instance in instances for method in instance.methods]]
    assert [definition.name for definition in definitions if definition.body is None] == []


@pytest.mark.parametrize("header", ["data T2 (n : T2) = A", "class C (x : C Nat) where\n  m : Nat"])
def test_a_type_cannot_be_named_in_its_own_header(pq, header):
    pq.rejects(header, "scope")


def test_a_pattern_with_linear_parts_stays_a_statement(pq):
    pq("(f, g) = (H, X)")
    assert pq.context() == {"f": "Qubit -> Qubit", "g": "Qubit -> Qubit"}


def test_a_function_drawn_by_a_command_keeps_its_argument_names(pq):
    pq("tangle left right = CNOT (H left) right")
    picture = pq(":draw tangle")[-1].text
    assert [line.split()[0] for line in picture.splitlines() if "─" in line] == ["left", "right"]
