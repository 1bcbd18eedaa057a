"""Why a device or a sampler cannot be chosen, or cannot run a circuit."""

from __future__ import annotations

from pq_kernel.backends.backend_names import VIRTUAL
from pq_kernel.errors import Diagnostic


def said_by(failure: Exception) -> str:
    return str(failure) or type(failure).__name__


class UnknownVirtualMachine(Diagnostic):
    code = "backend.unknown-virtual-machine"
    name: str
    message = "there is no virtual machine `{name}`"
    hint = f"The virtual machines are {', '.join(f'`{name}`' for name in VIRTUAL)}."


class ValueIsNotBackend(Diagnostic):
    code = "backend.not-a-backend"
    python_type: str
    message = "a value of type `{python_type}` is not a back end"
    hint = "Give the name of a back end, or a `cirq.Sampler` such as `cirq.Simulator()`."


class ConfigOffQuantumEngine(Diagnostic):
    code = "backend.config-off-quantum-engine"
    message = "`config` is only for `google:PROJECT/PROCESSOR`"
    hint = "Leave it out."


class SamplerHasNoDevice(Diagnostic):
    code = "backend.sampler-has-no-device"
    sampler: str
    message = "the sampler `{sampler}` names no device to compile for"


class SamplerFailed(Diagnostic):
    """The Cirq sampler that was given as the back end could not run the circuit."""

    code = "backend.sampler-failed"
    sampler: str
    failure: Exception

    @property
    def message(self) -> str:
        return f"the sampler `{self.sampler}` could not run this circuit: {said_by(self.failure)}"


class DeviceHasNoGateset(Diagnostic):
    code = "backend.device-has-no-gateset"
    device: str
    message = "`{device}` has no set of gates that Cirq can compile to"


class DoesNotFitDevice(Diagnostic):
    code = "backend.does-not-fit-device"
    device: str
    failure: Exception
    message = "this circuit could not be fitted to `{device}`: {failure}"


class TooLongForDevice(Diagnostic):
    code = "limit.too-long-for-device"
    gates: int
    most: int
    message = "this circuit has {gates:,} gates, and a device is given at most {most:,}"
    hint = "Noise would leave nothing of the result. Run it on a simulator."


class TooWideForDevice(Diagnostic):
    """The circuit needs more connected qubits than the device has."""

    code = "backend.too-wide-for-device"
    device: str
    qubits: int
    most: int
    in_all: int
    hint = "Where a device has no reset, each measured qubit stays in use. `backend=auto` reuses them."

    @property
    def message(self) -> str:
        apart = f" that are connected, of {self.in_all}" if self.in_all > self.most else ""
        return f"this circuit needs {self.qubits} qubits, and `{self.device}` has {self.most}{apart}"


class TooWideForVirtualMachine(Diagnostic):
    code = "limit.too-wide-for-virtual-machine"
    device: str
    qubits: int
    most: int
    message = "this circuit needs {qubits} qubits on `{device}`, and at most {most} can be simulated with its noise"
    hint = "Without noise, `backend=auto` may manage it: `stim` runs Clifford circuits at any width."
