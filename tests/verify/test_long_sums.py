"""A chain of `++` has a length `1 + (1 + …)` at every link, and the second checker must not work each out afresh."""

from pq_kernel.verify.conversion.reduction import Reducer


def test_a_chain_twice_as_long_takes_at_most_four_times_the_evaluation(pq, monkeypatch):
    calls, evaluate = [], Reducer.eval
    monkeypatch.setattr(Reducer, "eval", lambda *arguments: calls.append(1) or evaluate(*arguments))

    def work(links):
        calls.clear()
        pq("chain = " + " ++ ".join(["[1]"] * links))
        done = len(calls)
        assert pq.value("length chain") == links
        return done

    assert 0 < work(60) < 4.2 * work(30)
