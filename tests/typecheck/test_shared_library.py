"""The library's modules are checked once for a process, so nothing of one session may reach another through them."""

import pytest

from pq_kernel import PQError, Session
from pq_kernel.typecheck import importer


def test_an_import_does_not_depend_on_which_session_came_first(monkeypatch):
    monkeypatch.setattr(importer, "_LIBRARY_MODULES", {})
    strict = Session(max_source=200, max_nesting=10, affine=True)
    strict.execute('import "states"')
    assert dict(strict.probabilities("ghz 2")) == pytest.approx({"[0, 0]": 0.5, "[1, 1]": 0.5})
    other = Session()
    other.execute('import "states"')
    with pytest.raises(PQError, match="never used"):
        other.execute("lose n = let qs = ghz n in ()")


def test_a_sessions_limits_still_bound_the_librarys_code():
    generous, strict = Session(), Session(max_gates=10)
    for session in (generous, strict):
        session.execute('import "states"')
    assert len(generous.probabilities("ghz 12")) == 2
    with pytest.raises(PQError, match="gates"):
        strict.probabilities("ghz 12")
