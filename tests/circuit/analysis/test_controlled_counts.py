"""`:count` must not pass a controlled gate off as the plain one."""

import pytest


@pytest.mark.parametrize(
    ("program", "name", "has_caveat"),
    [
        ("controlAll (box Qubit Z) (zeros 4) (Init0 ())", "Z with 4 controls", True),
        ("controlAll (box Qubit X) (zeros 2) (Init0 ())", "CCX", True),
        ("controlAll (box Qubit T) (zeros 1) (Init0 ())", "controlled T", True),
        ("controlAll (box Qubit X) (zeros 1) (Init0 ())", "CNOT", False),
        ("controlAll (box Qubit Z) (zeros 0) (Init0 ())", "Z", False),
        ("if measure (Init1 ()) then Z (Init0 ()) else Z (Init0 ())", "Z", False),
    ],
)
def test_quantum_controls_are_named(pq, program, name, has_caveat):
    pq('import "registers"')
    text = pq(f":count {program}")[0].text
    assert [*name.split(), "1"] in [line.split() for line in text.splitlines()]
    assert (f"without compiling `{name}`" in text) == has_caveat == ("compiling" in text)
