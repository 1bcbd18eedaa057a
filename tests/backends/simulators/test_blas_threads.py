import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

from pq_kernel.backends.simulators import tensor_action


def threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_a_small_product_runs_on_one_thread_and_leaves_the_users_setting(monkeypatch):
    seen, multiply = [], tensor_action.cirq.targeted_left_multiply
    monkeypatch.setattr(tensor_action.cirq, "targeted_left_multiply", lambda *a: seen.append(threads()) or multiply(*a))
    with threadpool_limits(2, "blas"):
        before = threads()
        tensor_action.multiply(np.eye(32, dtype=complex), np.ones((2,) * 12, dtype=complex), range(5))
        assert threads() == before
    assert seen == [{1} if before else set()]
