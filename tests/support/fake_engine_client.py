"""A stand-in for the client under `cirq_google.Engine`. It runs jobs without noise, and reaches no service.

Its processor is laid out like Willow. As on the service, a job runs under a configuration, which may have fewer qubits,
and fails unless it fits that configuration and the Engine's limits.
"""

from functools import cache
from types import SimpleNamespace

import cirq
import cirq_google
import duet
from cirq_google.api import v2
from cirq_google.cloud import quantum
from cirq_google.engine import EngineException, engine_validator, util
from cirq_google.engine.virtual_engine_factory import create_device_spec_from_processor_id

State = quantum.ExecutionStatus.State
NO_CALIBRATION = v2.metrics_pb2.MetricsSnapshot()


def specification(machine="willow_pink", keeps=lambda qubit: True, couples=lambda qubit: True):
    """A virtual machine's, with only the qubits that it `keeps`, and couplers only between those that it `couples`."""
    spec = v2.device_pb2.DeviceSpecification()
    spec.CopyFrom(_whole(machine))
    kept = [name for name in spec.valid_qubits if keeps(v2.grid_qubit_from_proto_id(name))]
    spec.valid_qubits[:] = kept
    coupled = {name for name in kept if couples(v2.grid_qubit_from_proto_id(name))}
    for targets in spec.valid_targets:
        pairs = [list(target.ids) for target in targets.targets if coupled.issuperset(target.ids)]
        del targets.targets[:]
        for pair in pairs:
            targets.targets.add(ids=pair)
    return spec


_whole = cache(create_device_spec_from_processor_id)


@cache
def calibration(machine="willow_pink"):
    return cirq_google.engine.load_median_device_calibration(machine).to_proto()


class FakeClient:
    def __init__(self):
        self.specification = specification()
        self.default = quantum.DeviceConfigKey(run="today", config_alias="north")
        self.configs = {
            "north": (specification(keeps=lambda qubit: qubit.row <= 3), calibration()),
            "whole": (specification(), calibration()),
            "corner": (specification("rainbow"), NO_CALIBRATION),
        }
        self.current_calibration = None
        self.refusal = None  # raised by the first request
        self.state = State.SUCCESS  # that new jobs are left in
        self.state_on_cancel = State.CANCELLING
        self.stream_failure = None  # raised by the stream in place of each result
        self.loses_jobs = False  # whether the stream breaks before a job has arrived
        self.made = self.streams_stopped = 0
        self.requests, self.circuits, self.cancelled, self.configs_read = [], [], [], []
        self.programs, self.jobs, self.results, self.waiting = {}, {}, {}, {}

    def make(self, **options):
        """Stands for the class `EngineClient`."""
        self.made += 1
        return self

    def get_processor(self, project_id, processor_id):
        if self.refusal:
            raise self.refusal
        spec = util.pack_any(self.specification)
        return quantum.QuantumProcessor(device_spec=spec, default_device_config_key=self.default)

    def get_current_calibration(self, project_id, processor_id):
        if isinstance(self.current_calibration, Exception):
            raise self.current_calibration
        return self.current_calibration and quantum.QuantumCalibration(data=util.pack_any(self.current_calibration))

    async def get_quantum_processor_config_async(self, project_id, processor_id, config_name, device_config_revision):
        self.configs_read.append((device_config_revision, config_name))
        if config_name not in self.configs:
            return None
        spec, metrics = map(util.pack_any, self.configs[config_name])
        return quantum.QuantumProcessorConfig(device_specification=spec, characterization=metrics)

    def run_job_over_stream(self, *, code, job_id, job_description, **request):
        self._stream_manager = SimpleNamespace(stop=self._stop_stream)
        answer = duet.AwaitableFuture()
        if self.stream_failure:
            answer.set_exception(self.stream_failure)
        else:
            self.waiting[job_id] = answer
        if not self.loses_jobs:
            self._accept(code, job_id, job_description, **request)
        return answer

    def _stop_stream(self):
        self.streams_stopped += 1

    async def create_program_async(self, project_id, program_id, code, **request):
        self.programs[program_id] = code
        return program_id, quantum.QuantumProgram(name=program_id, code=code)

    async def create_job_async(self, *, program_id, job_id, description, **request):
        self._accept(self.programs[program_id], job_id, description, **request)
        return job_id, self.jobs[job_id]

    def _accept(self, code, job_id, description, run_context, **request):
        circuit = cirq_google.CIRCUIT_SERIALIZER.deserialize(util.unpack_any(code, v2.program_pb2.Program()))
        shots = util.unpack_any(run_context, v2.run_context_pb2.RunContext()).parameter_sweeps[0].repetitions
        self.requests.append({"job_id": job_id, **request})
        self.circuits.append(circuit)
        self.jobs[job_id] = quantum.QuantumJob(name=job_id, description=description)
        try:
            self._validate(circuit, shots, request["device_config_name"])
        except (ValueError, RuntimeError) as invalid:
            self.set_state(job_id, State.FAILURE, "INVALID_PROGRAM", str(invalid))
            return
        result = cirq.DensityMatrixSimulator(seed=1).run(circuit, repetitions=shots)
        message = v2.results_to_proto([[result]], v2.find_measurements(circuit))
        self.results[job_id] = quantum.QuantumResult(result=util.pack_any(message))
        self.set_state(job_id, self.state)

    def _validate(self, circuit, shots, config):
        spec = self.configs[config][0] if config in self.configs else self.specification
        cirq_google.GridDevice.from_proto(spec).validate_circuit(circuit)
        engine_validator.validate_for_engine([circuit], [None], shots)
        engine_validator.validate_program([circuit], [None], shots, cirq_google.CIRCUIT_SERIALIZER)

    def set_state(self, job_id, state, code="SYSTEM_ERROR", reason="the fridge is warm"):
        job = self.jobs[job_id]
        job.execution_status = quantum.ExecutionStatus(state=state)
        if state == State.FAILURE:
            job.execution_status.failure = {"error_code": code, "error_message": reason}
        if state in (State.SUCCESS, State.FAILURE, State.CANCELLED) and job_id in self.waiting:
            self.waiting.pop(job_id).set_result(self.results[job_id] if state == State.SUCCESS else job)

    async def get_job_async(self, project_id, program_id, job_id, return_run_context):
        if job_id not in self.jobs:
            raise EngineException("no such job", 404)
        return self.jobs[job_id]

    async def get_job_results_async(self, project_id, program_id, job_id):
        return self.results[job_id]

    def cancel_job(self, project_id, program_id, job_id):
        if self.jobs[job_id].execution_status.state in (State.SUCCESS, State.FAILURE):
            raise EngineException("the job has ended", 400)
        self.cancelled.append(job_id)
        self.set_state(job_id, self.state_on_cancel)
