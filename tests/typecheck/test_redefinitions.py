"""The note on a redefinition comes from the scope in which it is made, and from no other."""

from support.checking import check_cell


def test_the_note_names_the_current_users_oldest_first():
    cell = "a q = H q\nb q = H q\nc q = H q\nb q = X q\na q = H (H q)\nH = 1"
    assert check_cell(cell)[-1].notes == [
        "`c`, `a` still use the earlier `H`. Run their definitions again to use this one."
    ]


def test_one_scope_learns_nothing_from_another():
    first = check_cell("a q = H q")[-1].scope.declarations
    second = check_cell("b q = H q")[-1].scope.declarations
    assert (list(first.users["H"]), list(second.users["H"])) == (["a"], ["b"])
