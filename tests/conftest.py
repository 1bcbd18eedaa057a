import os
import signal

import pytest
from support import faults
from support.prompt import Prompt

# A real Engine would otherwise probe for cloud credentials.
os.environ["NO_GCE_CHECK"] = "true"


def pytest_configure(config):
    """An internal fault fails the test in which it arises, unless that is marked `internal_fault`."""
    faults.install(config)


@pytest.fixture
def interruptible():
    """A shell starts its background jobs with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def pq():
    return Prompt()
