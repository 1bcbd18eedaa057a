"""Real files against Aer. They are not ours to ship, so `QASMBENCH` names a clone of pnnl/QASMBench.

By default the files of over 5 kB are left out. `QASMBENCH_BYTES` moves that bound, and `QASMBENCH_FOLDER` the folder.
"""

import math
import os
from collections import Counter
from pathlib import Path

import pytest
from qiskit import qasm2, transpile
from qiskit_aer import AerSimulator

from pq_kernel import PQError, Session

FOLDER = Path(os.environ.get("QASMBENCH", "")) / os.environ.get("QASMBENCH_FOLDER", "small")
MOST_BYTES = int(os.environ.get("QASMBENCH_BYTES", 5_000))
FILES = sorted(FOLDER.glob("*/*.qasm")) if "QASMBENCH" in os.environ else []
AER = AerSimulator(seed_simulator=1, max_parallel_threads=1)
SHOTS = 4_000


def for_aer(circuit):
    return transpile(circuit, basis_gates=["u", "cx", "if_else", "reset", "measure"], optimization_level=0)


def digits(outcome):
    return "".join(filter(str.isdigit, outcome.replace("True", "1").replace("False", "0")))


def exact(circuit):
    """Aer's probabilities, with bit 0 first, or None unless every measurement comes last."""
    gates, source = circuit.copy_empty_like(), {}
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "measure":
            source[circuit.find_bit(step.clbits[0]).index] = qubits[0]
        elif step.name in ("if_else", "reset") or (step.name != "barrier" and set(qubits) & set(source.values())):
            return None
        else:
            gates.append(step)
    gates, found = for_aer(gates), Counter()
    gates.save_probabilities()
    read = [source.get(bit) for bit in range(circuit.num_clbits)] if source else range(circuit.num_qubits)
    chances = AER.run(gates, shots=1).result().data()["probabilities"]
    for index in (chances > 1e-14).nonzero()[0]:
        found["".join("0" if qubit is None else str(index >> qubit & 1) for qubit in read)] += chances[index]
    return found


@pytest.mark.parametrize(
    "path", [path for path in FILES if path.stat().st_size <= MOST_BYTES], ids=lambda path: path.stem
)
def test_a_file_gives_aers_distribution_or_is_refused_by_both(path):
    session = Session()
    try:
        circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    except qasm2.QASM2ParseError as theirs:
        with pytest.raises(PQError) as ours:
            session.run_file(path)
        assert f":{ours.value.line}," in str(theirs)
        return
    session.run_file(path)
    found = {digits(outcome): chance for outcome, chance in session.probabilities("main ()").items()}
    if (wanted := exact(circuit)) is not None:
        assert max(abs(found.get(outcome, 0) - wanted[outcome]) for outcome in {*found, *wanted}) < 1e-8
        return
    counts = AER.run(for_aer(circuit), shots=SHOTS).result().get_counts()
    counts = Counter({digits(bits)[::-1]: times for bits, times in counts.items()})
    assert counts.keys() <= found.keys()
    for outcome, chance in found.items():
        assert abs(counts[outcome] - SHOTS * chance) <= 5 * math.sqrt(SHOTS * chance * abs(1 - chance)) + 1
