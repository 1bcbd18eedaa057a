"""The second checker stands apart from the elaborator, and sees all that a session elaborates."""

import ast
from pathlib import Path

import pytest

from pq_kernel import core, verify
from pq_kernel.errors import InternalFault
from pq_kernel.typecheck import library_path, prelude, typechecker
from pq_kernel.typecheck.passes import usage
from pq_kernel.typecheck.scope import Options
from pq_kernel.verify.kinds import may_be_kind
from pq_kernel.verify.verifier import Verifier

CLONE = "\\(q : Qubit) -> (q, q)"


def instances(declarations):
    return {instance for group in declarations.instances.values() for instance in group}


def test_it_imports_only_core_terms_and_builtins():
    imported = set()
    for path in Path(verify.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0)
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {".".join((prefix + alias.name).split(".")[:2]) for alias in node.names}
    ours = {name for name in imported if name.startswith("pq_")}
    assert ours == {"pq_kernel.core", "pq_kernel.verify"}


@pytest.mark.parametrize("declarations", [prelude.everything, prelude.for_dpq])
def test_the_prelude_passes(declarations):
    targets = {*declarations().names.values(), *instances(declarations())}
    Verifier().declarations(targets)
    assert targets <= set(Verifier.passed)


@pytest.mark.parametrize("name", library_path.library_modules())
def test_the_library_passes(name):
    module = typechecker.load_module(library_path.LIBRARY / f"{name}.pq", typechecker.initial_scope(), Options())
    declared = [*module.declared, *instances(module.scope.declarations)]
    Verifier().declarations(declared)
    assert any(isinstance(target, core.Definition) for target in declared)
    assert set(declared) <= set(Verifier.passed)


@pytest.mark.parametrize(
    "cell",
    [
        f"copy = {CLONE}",
        "copy : Qubit -> Qubit * Qubit\ncopy q = (q, q)",
        "class C a where\n  m : a -> a * a\ninstance C Qubit where\n  m q = (q, q)",
        "class C a where\n  m : a -> a * a\n  m x = (x, x)",
        f"let pair = ({CLONE}) (Init0 ())",
        CLONE,
        f":type {CLONE}",
        f":draw {CLONE}",
        f":assert ({CLONE}) : Qubit -> Qubit * Qubit",
        'import "{folder}/copy.pq"',
        ':load "{folder}/Copy.dpq"',
    ],
)
@pytest.mark.internal_fault
@pytest.mark.internal_fault
def test_what_a_careless_elaborator_accepts_is_an_internal_fault(pq, monkeypatch, tmp_path, cell):
    (tmp_path / "copy.pq").write_text("copy (q : Qubit) = (q, q)\n")
    (tmp_path / "Copy.dpq").write_text("module Copy where\nobject Qubit\ncopy (q : Qubit) = (q, q)\n")
    monkeypatch.setattr(usage.Usage, "walk", lambda *_: None)
    with pytest.raises(InternalFault, match=r"(?s)internal fault.*used twice") as fault:
        pq(cell.format(folder=tmp_path))
    assert fault.value.line


def test_the_library_gives_no_kind():
    """The second checker counts on that, so that it need not look into the prelude's bodies."""
    scope = typechecker.initial_scope()._replace(declarations=prelude.everything())
    for name in library_path.library_modules():
        scope = typechecker.load_module(library_path.LIBRARY / f"{name}.pq", scope, Options()).scope
    bodies = [target.body for target in scope.declarations.names.values() if isinstance(target, core.Definition)]
    assert len(bodies) > 100 and not any(may_be_kind(body) for body in bodies)
