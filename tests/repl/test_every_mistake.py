"""The command line shows all the mistakes of a file or a cell."""

import pytest

from pq_repl.cli import main


@pytest.mark.parametrize("command", ["run", "check"])
def test_three_mistakes_are_three_errors(command, tmp_path, capsys):
    (tmp_path / "three.pq").write_text("f q = Hh q\ng q = H True\nh q = (H q, q)\nk q = f (g q)\n")
    assert main([command, str(tmp_path / "three.pq")]) == 1
    assert [line for line in capsys.readouterr().err.splitlines() if line.startswith("error")] == [
        "error: `Hh` is not defined",
        "error: expected `Qubit`, but this has type `Bool`",
        "error: qubit `q` is used twice",
    ]
