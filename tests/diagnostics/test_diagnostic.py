"""Diagnostics as data: their fields, their templates and their codes."""

import pickle
import re
import runpy
from pathlib import Path
from string import Formatter
from typing import get_args

import pytest

from pq_kernel.errors import Diagnostic, Kind, PQError
from pq_kernel.source import Source

catalogue = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "error_page.py"))["catalogue"]


class Sample(Diagnostic):
    code = "scope.sample"
    span: object
    name: str
    uses: int = 2
    message = "`{name}` is used {uses} times"
    label = "here"

    @property
    def hint(self):
        return f"Write `u {{A}}`, not `{self.name}`."


def test_a_diagnostic_is_put_into_words():
    span = Source("q {x}", "cell").whole
    error = Sample(span, "{q}").error()
    assert type(error) is PQError
    assert (error.kind, error.code, error.message) == ("scope", "scope.sample", "`{q}` is used 2 times")
    assert (error.labels, error.hint) == (((span, "here"),), "Write `u {A}`, not `{q}`.")
    assert error.diagnostic.name == "{q}"


def test_a_diagnostic_is_frozen_and_takes_just_its_fields():
    with pytest.raises(AttributeError):
        Sample(None, "q").name = "r"
    for values, named in ((None,), {}), ((None, "q", 1, 2), {}), ((None, "q"), {"name": "r"}), ((None, "q"), {"x": 1}):
        with pytest.raises(TypeError):
            Sample(*values, **named)


def test_the_code_outlasts_rewording_and_pickling():
    error = pickle.loads(pickle.dumps(Sample(None, "q").error().amended(hint="Try again.")))
    assert (error.code, error.hint) == ("scope.sample", "Try again.")


def test_each_code_is_a_kind_and_a_name_of_its_own():
    codes = [diagnostic.code for diagnostic in catalogue()]
    assert len(set(codes)) == len(codes)
    assert [code for code in codes if not re.fullmatch(rf"({'|'.join(get_args(Kind))})\.[a-z0-9-]+", code)] == []


def test_the_codes_are_those_on_record():
    """Users may rely on a code, so one is added to the record, and never changed or taken out."""
    recorded = Path(__file__).with_name("codes.txt").read_text("utf-8").split()
    assert sorted(diagnostic.code for diagnostic in catalogue()) == recorded


def test_each_template_names_only_what_its_diagnostic_has():
    for diagnostic in catalogue():
        assert "message" in diagnostic._fields or diagnostic.message is not Diagnostic.message, diagnostic
        for part in {"message", "label", "hint"} - set(diagnostic._fields):
            template = getattr(diagnostic, part)
            for _, name, _, _ in Formatter().parse(template) if isinstance(template, str) else ():
                field = name if name is None else re.match(r"\w*", name)[0]
                assert field is None or field in diagnostic._fields or hasattr(diagnostic, field), (diagnostic, name)
