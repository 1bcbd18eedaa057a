import pytest
from cirq_google.engine import engine_client
from support.fake_engine_client import FakeClient

from pq_kernel.backends.devices import quantum_engine


@pytest.fixture(autouse=True)
def client(monkeypatch):
    """No test here can make a real client."""
    fake = FakeClient()
    monkeypatch.setattr(engine_client, "EngineClient", fake.make)
    monkeypatch.setattr(quantum_engine, "POLL_SECONDS", 0.01)
    return fake
