import os

import pytest
from support.prompt import Prompt

# A real Engine would otherwise probe for cloud credentials.
os.environ["NO_GCE_CHECK"] = "true"


@pytest.fixture
def pq():
    return Prompt()
