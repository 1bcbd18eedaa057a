"""The table of typing rules in docs/internals/typing-rules.md agrees with the functions of both checkers."""

import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
SECTION = (ROOT / "docs/internals/typing-rules.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| (.+) \| (.+) \| (.+) \| (.+) \|$", SECTION, re.MULTILINE)[1:]
LISTED = [
    (rule, paper, package, cell.strip("`"))
    for rule, paper, *cells in ROWS
    for package, cell in zip(("typecheck", "verify"), cells, strict=True)
    if cell.startswith("`")
]


@pytest.mark.parametrize(("rule", "paper", "package", "path"), LISTED)
def test_a_listed_function_bears_the_name_of_its_rule_and_cites_it(rule, paper, package, path):
    module, *attributes = path.split(".")
    function = reduce(getattr, attributes, import_module(f"pq_kernel.{package}.rules.{module}"))
    assert function.__name__ == "rule_" + re.sub("[ -]", "_", rule.strip("()"))
    heading, _, statement = function.__doc__.partition("\n\n")
    assert rule in heading and paper in heading
    assert "⊢" in statement


@pytest.mark.parametrize("package", ["typecheck", "verify"])
def test_every_rule_is_listed(package):
    defined = {
        (file.stem, name)
        for file in (ROOT / "pq_kernel" / package / "rules").glob("*.py")
        for name in re.findall(r"def (rule_\w+)", file.read_text(encoding="utf-8"))
    }
    assert defined == {(path.split(".")[0], path.split(".")[-1]) for *_, owner, path in LISTED if owner == package}
    assert defined
