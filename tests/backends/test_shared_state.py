"""What the back ends leave behind in the process: imports, and caches that all sessions share."""

import gc
import subprocess
import sys
import weakref

import cirq
import pytest
from support.endless import TIMEOUT

from pq_kernel.backends.formats.cirq_import import to_box
from pq_kernel.backends.queries.sample import run
from pq_kernel.circuit.trees import tree_of

WHO_IMPORTS_NUMPY = """
import importlib, sys, threading

def watch(event, arguments):
    if event == "import" and arguments[0].startswith("numpy") and not seen:
        seen.append(threading.current_thread().name)

seen = []
sys.addaudithook(watch)
importlib.import_module(sys.argv[1])
print(seen)
"""


@pytest.mark.parametrize("module", ["queries.sample", "queries.equivalence", "simulators.joint_measurement"])
def test_numpy_is_first_imported_by_the_loader(module):
    command = [sys.executable, "-c", WHO_IMPORTS_NUMPY, f"pq_kernel.backends.{module}"]
    assert subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT).stdout == "['import numpy']\n"


@pytest.mark.parametrize("backend", ["statevector", "density", "qsim"])
def test_a_users_matrix_is_freed_after_a_run(backend):
    if backend == "qsim":
        pytest.importorskip("qsimcirq")
    box = to_box([[0.6, 0.8], [0.8, -0.6]], "u")
    spec = weakref.ref(box.ops[0].gate.spec)
    run(tree_of(box), 1, backend=backend)
    del box
    gc.collect()
    assert spec() is None


def test_a_users_noise_is_freed_after_a_run():
    channel = cirq.amplitude_damp(0.123)
    reference = weakref.ref(channel)
    run(tree_of(to_box(cirq.H, "u")), 1, noise=channel)
    del channel
    gc.collect()
    assert reference() is None
