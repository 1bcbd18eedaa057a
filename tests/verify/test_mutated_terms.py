"""Elaborated terms, each spoilt in one place."""

import pytest
from support.checking import check_program
from support.typed_programs import PREAMBLES, generate

from pq_kernel import core
from pq_kernel.core.builtins import QUBIT, SUCCESSOR, UNIT_VALUE, call
from pq_kernel.typecheck import prelude
from pq_kernel.verify.verifier import Rejected, Verifier


def places(owner):
    """Each attribute that holds a part of a term that runs, and that part."""
    if isinstance(owner, core.Match):
        for child in owner.scrutinees + owner.arms:
            yield from places(child)
    elif not isinstance(owner, core.Shape):
        for name in ("function", "argument", "left", "right", "value", "body"):
            part = getattr(owner, name, None)
            if isinstance(part, core.Term) and not (name == "argument" and owner.mode.erased):
                yield owner, name, part
                yield from places(part)


def is_global(term, target):
    return isinstance(term, core.Ref) and term.target is target


def verdict(rechecker, definition, owner, name, replacement):
    original = getattr(owner, name)
    setattr(owner, name, replacement)
    try:
        rechecker.expression(definition.body, definition.type)
    except Rejected as rejection:
        return rejection.kind
    finally:
        setattr(owner, name, original)
    return "accepted"


@pytest.mark.parametrize("dialect", PREAMBLES)
def test_each_use_of_a_qubit_matters(tmp_path, dialect):
    rechecker, verdicts = Verifier(), []
    for seed in range(6):
        text = PREAMBLES[dialect] + generate(seed, dialect, size=3).text()
        results = check_program(text, dialect, tmp_path)
        names = results[-1].scope.declarations.names
        new = call(core.Ref(names["Init0"]), core.Ref(UNIT_VALUE))
        for definition in [d for result in results for d in result.declared if isinstance(d, core.Definition)]:
            for owner, name, part in places(definition.body):
                if isinstance(part, core.Local) and is_global(part.var.type, QUBIT):
                    for mutant in new, call(core.Ref(names["merge"]), part, part):
                        verdicts.append(verdict(rechecker, definition, owner, name, mutant))
    assert len(verdicts) > 50 and set(verdicts) == {"linearity"}


@pytest.mark.parametrize("name", ["map", "zipWith", "unzip", "++", "splitAt", "mapAccum", "replicate", "toBits"])
def test_each_index_matters(name):
    rechecker, definition = Verifier(), prelude.everything().names[name]
    indices = [
        part
        for _, _, part in places(definition.body)
        if isinstance(part, core.App) and isinstance(part.function, core.App) and part.mode is core.Mode.FORALL
        if is_global(part.function.function, prelude.everything().names["VCons"])
    ]
    assert indices
    for index in indices:
        assert verdict(rechecker, definition, index, "argument", index.argument) == "accepted"
        assert verdict(rechecker, definition, index, "argument", call(core.Ref(SUCCESSOR), index.argument)) == "type"
