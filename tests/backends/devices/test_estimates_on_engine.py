"""Observables and sweeps on a stand-in for Quantum Engine."""

import math

import pytest

GOOGLE = "google:my-project/willow"


def test_each_group_of_terms_is_one_job_whose_id_is_told(pq, client):
    pq('import "observables"')
    state, observable = "(Rx 1.0 (Init0 ()), H (Init0 ()))", "pauliZ 0 + pauliX 1 + 2 * pauliY 0"
    found = pq.expectation(state, observable, backend=GOOGLE, shots=2000)
    assert abs(found - (math.cos(1) + 1 - 2 * math.sin(1))) < 4 * found.error < 0.2
    assert found.groups == len(client.requests) == 2
    assert all(request["job_id"] in " ".join(found.notes) for request in client.requests)


def test_a_plot_sends_one_job_for_each_point_and_reports_each(pq, client):
    labels = []
    cell = f":plot t=0..pi points=3 :run backend={GOOGLE} shots=400 Ry t (Init0 ())"
    [output] = pq(cell, progress=lambda label, done, total: labels.append(label))
    assert output.picture.series[1].values == pytest.approx([0, 0.5, 1], abs=0.1)
    assert len(client.requests) == 3
    assert all(any(request["job_id"] in label for label in labels) for request in client.requests)
