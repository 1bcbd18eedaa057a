"""A stand-in for the client under `cirq_google.Engine`. It runs jobs without noise, and reaches no service."""

import cirq
import cirq_google
import duet
from cirq_google.api import v2
from cirq_google.cloud import quantum
from cirq_google.engine import EngineException, util
from cirq_google.engine.virtual_engine_factory import create_device_spec_from_processor_id

State = quantum.ExecutionStatus.State


class FakeClient:
    def __init__(self):
        self.specification = util.pack_any(create_device_spec_from_processor_id("willow_pink"))
        self.refusal = None  # raised by the first request
        self.state = State.SUCCESS  # that new jobs are left in
        self.requests, self.circuits, self.cancelled = [], [], []
        self.jobs, self.results, self.waiting = {}, {}, {}

    def get_processor(self, project_id, processor_id):
        if self.refusal:
            raise self.refusal
        default = quantum.DeviceConfigKey(run="today", config_alias="whole")
        return quantum.QuantumProcessor(device_spec=self.specification, default_device_config_key=default)

    async def get_quantum_processor_config_async(self, project_id, processor_id, config_name, device_config_revision):
        if config_name != "corner":
            return None
        return quantum.QuantumProcessorConfig(
            device_specification=util.pack_any(create_device_spec_from_processor_id("rainbow")),
            characterization=util.pack_any(v2.metrics_pb2.MetricsSnapshot()),
        )

    def run_job_over_stream(self, *, code, run_context, job_id, job_description, **request):
        circuit = cirq_google.CIRCUIT_SERIALIZER.deserialize(util.unpack_any(code, v2.program_pb2.Program()))
        shots = util.unpack_any(run_context, v2.run_context_pb2.RunContext()).parameter_sweeps[0].repetitions
        self.requests.append({"job_id": job_id, **request})
        self.circuits.append(circuit)
        result = cirq.DensityMatrixSimulator(seed=1).run(circuit, repetitions=shots)
        message = v2.results_to_proto([[result]], v2.find_measurements(circuit))
        self.results[job_id] = quantum.QuantumResult(result=util.pack_any(message))
        self.jobs[job_id] = quantum.QuantumJob(name=job_id, description=job_description)
        self.waiting[job_id] = duet.AwaitableFuture()
        self.set_state(job_id, self.state)
        return self.waiting[job_id]

    def set_state(self, job_id, state):
        job = self.jobs[job_id]
        job.execution_status = quantum.ExecutionStatus(state=state)
        if state == State.FAILURE:
            job.execution_status.failure = {"error_code": "SYSTEM_ERROR", "error_message": "the fridge is warm"}
        if state in (State.SUCCESS, State.FAILURE, State.CANCELLED):
            self.waiting[job_id].set_result(self.results[job_id] if state == State.SUCCESS else job)

    async def get_job_async(self, project_id, program_id, job_id, return_run_context):
        if job_id not in self.jobs:
            raise EngineException("no such job", 404)
        return self.jobs[job_id]

    async def get_job_results_async(self, project_id, program_id, job_id):
        return self.results[job_id]

    def cancel_job(self, project_id, program_id, job_id):
        self.cancelled.append(job_id)
        self.set_state(job_id, State.CANCELLED)
