import os

import pytest
from support import rechecking
from support.prompt import Prompt

# A real Engine would otherwise probe for cloud credentials.
os.environ["NO_GCE_CHECK"] = "true"

rechecking.install()


@pytest.fixture
def pq():
    return Prompt()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """A test fails if the second checker rejected anything, even where the test swallowed the error."""
    try:
        return (yield)
    finally:
        rechecking.raise_faults()
