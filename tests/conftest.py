import os

import pytest
from support import faults, rechecking
from support.prompt import Prompt

# A real Engine would otherwise probe for cloud credentials.
os.environ["NO_GCE_CHECK"] = "true"

rechecking.install()


def pytest_configure(config):
    """An internal fault fails the test in which it arises, unless that is marked `internal_fault`."""
    faults.install(config)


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
