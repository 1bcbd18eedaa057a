import pytest

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; '


@pytest.fixture
def load(pq, tmp_path):
    """Loads a program, as version 3 with the standard gates unless it has a header or an include of its own."""

    def load(text):
        path = tmp_path / "program.qasm"
        path.write_text(text if "OPENQASM" in text or "include" in text else HEAD + text, encoding="utf-8")
        return pq.session.run_file(path)

    return load
