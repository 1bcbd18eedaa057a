"""Whatever is in the library can be found before it is imported, and two habits from other languages get a hint."""

import pytest

from pq_kernel.circuit.gates.gate_table import TABLE
from pq_kernel.typecheck.library_index import names_in
from pq_kernel.typecheck.library_path import LIBRARY, PAPER_MODULES, library_modules
from pq_kernel.typecheck.scope import Options
from pq_kernel.typecheck.typechecker import initial_scope, load_module


def said(pq, cell):
    return "\n".join(output.text for output in pq(cell))


def test_help_lists_every_gate_and_module(pq):
    first_words = {line.split()[0] for line in said(pq, ":help gates\n:help").splitlines() if line.startswith("  ")}
    assert {*TABLE, "reset", *library_modules()} <= first_words
    assert "on2" in said(pq, ":help prelude")


def test_a_name_of_ones_own_comes_before_a_topic(pq):
    assert said(pq, "gates = 3\n:help gates").endswith("gates : Nat\n  Defined in cell 1, line 1.")


@pytest.mark.parametrize("module", sorted(set(library_modules()) - set(PAPER_MODULES)))
def test_every_name_of_a_module_points_to_its_import(pq, module):
    line = f'import "{module}"'
    declared = load_module(LIBRARY / f"{module}.pq", initial_scope(), Options()).declared
    own = {target.name for target in declared if target.span.source.path.endswith(f"{module}.pq")}
    assert {entry.name for entry in names_in(module)} == own
    assert line in said(pq, f":help {module}") and line in pq.rejects(f"import {module}", "syntax").hint
    for name in filter(str.isalnum, own):
        assert line in said(pq, f":info {name}") and line in pq.inspect(name, 1)
        assert line in pq.rejects(name, "scope").hint
        assert any(match.text == name and line in match.type for match in pq.complete(name, len(name)).matches)


def test_an_imported_name_completes_with_its_type(pq):
    pq('import "fourier"')
    assert pq.complete("qft", 3).matches == [("qft", "function", "Vec Qubit n -> Vec Qubit n")]
    assert [match.text for match in pq.complete("import fou", 10).matches] == ['"fourier"']


@pytest.mark.parametrize("cell", ["QFT", "inverseQFT", "from fourier import qft", "import Fourier", "import 'fourier'"])
def test_a_near_miss_points_to_the_import(pq, cell):
    assert 'import "fourier"' in pq.rejects(cell, "scope", "syntax").hint


@pytest.mark.parametrize(
    "cell",
    [
        "sin -1",
        "abs -pi",
        "atan2 1 -1",
        "3 * sin -0.5",
        "f x = cos -x",
        "f : Real -> Real\nf x = 1 + cos -(2 * x)",
        "turn t q = Ry t q\nback t q = turn -t q",
        "turn t q = Ry t q\nback : Real -> Qubit -> Qubit\nback t q = turn -t q",
        ":probs U3 1 -2 3 (Init0 ())",
        ":type Rz - 0.5 (Init0 ())",
        ":assert on1 0 (Ry-1) (zeros 1) : Vec Qubit 1",
        "Ry -1.0 (Init0 ())",
    ],
)
def test_a_negative_argument_gets_its_hint(pq, cell):
    assert "`Ry (-1.0) q`" in pq.rejects(cell, "type", "syntax").hint


@pytest.mark.parametrize(
    "cell", ["qs[0]", "qs [0]", "let qs[0] = H qs[0]", "CNOT qs[0] qs[1]", "f i xs = H xs[i + 1]", "at 0 qs"]
)
def test_indexing_with_brackets_gets_its_hint(pq, cell):
    pq("let qs = zeros 2")
    assert "on2 0 1 CNOT qs" in pq.rejects(cell, "type", "linearity").hint


@pytest.mark.parametrize("cell", ["sum[True]", "length - 1", "f : Nat -> Bool\nf n = n -1"])
def test_other_mistakes_get_neither_hint(pq, cell):
    hint = pq.rejects(cell, "type").hint
    assert "on1" not in hint and "negative" not in hint


def test_probabilities_have_column_headings(pq):
    assert said(pq, ":probs Init1 ()").splitlines()[1].split() == ["outcome", "probability", "percent"]
