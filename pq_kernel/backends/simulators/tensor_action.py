"""Having Cirq apply an operator to a tensor of amplitudes, by whichever of its routines is quickest at that size."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any, TypeAlias

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.blas_threads import threads_for
from pq_kernel.host.loader import load_cirq

if TYPE_CHECKING:
    import cirq
    from numpy.typing import NDArray

    from pq_kernel.backends.simulators.operators import GateOperator
else:
    cirq = load_cirq()

Tensor: TypeAlias = "NDArray[Any]"  # an axis of length 2 for each qubit, and in a batch one more for the states

_FEW_PRODUCTS = 1 << 14  # up to this many, plain loops are done before BLAS has been set up
_FEW_REAL_PRODUCTS = 1 << 17  # the same for a real matrix, whose loops are quicker
_SMALL = 1 << 11  # up to this many amplitudes, multiplying by a matrix is quicker than asking the gate how it acts
_TINY = 1 << 8  # and up to this many, it is not even worth picking out those that the controls select
# Cirq lets NumPy hand a product to BLAS only if it has 26 indices, so axes of length 1 make up the number.
_PADDING = (1,) * 23


def act(operator: GateOperator, tensor: Tensor, axes: Sequence[int]) -> Tensor:
    """The tensor afterwards. The one that was given may have been changed, and the result may be a view."""
    controls = len(operator.controls)
    if not controls:
        return _act_on_targets(operator, tensor, axes)
    if tensor.size <= _TINY and operator.width <= 3:
        return multiply(operator.matrix, tensor, axes)
    part = _selected(tensor, axes, operator.controls)
    after = _act_on_targets(operator, part, axes[controls:])
    if after is not part:
        part[...] = after
    return tensor


def _selected(tensor: Tensor, axes: Sequence[int], controls: Sequence[bool]) -> Tensor:
    """However many controls there are, they only select the part of the tensor on which the gate acts."""
    selection = [slice(None)] * tensor.ndim
    for axis, value in zip(axes, controls, strict=False):
        selection[axis] = slice(value, value + 1)
    return tensor[tuple(selection)]


def _act_on_targets(operator: GateOperator, tensor: Tensor, axes: Sequence[int]) -> Tensor:
    if tensor.size > _SMALL and operator.only_shifts_phases:
        arguments = cirq.ApplyUnitaryArgs(tensor, np.empty_like(tensor), axes)
        return cirq.apply_unitary(operator.cirq_target_gate, arguments)
    return multiply(operator.lean_matrix if tensor.size > _SMALL else operator.target_matrix, tensor, axes)


def multiply(matrix: Tensor, tensor: Tensor, axes: Sequence[int]) -> Tensor:
    """Any square matrix times those axes, as a new tensor.

    The axes are gathered into one, since a product over many short axes is slow. They are not moved back in memory.
    """
    size = len(matrix)
    products = size * tensor.size
    is_real = matrix.dtype.kind == "f" and products <= _FEW_REAL_PRODUCTS and tensor.size > _TINY
    matrix = matrix.astype(tensor.real.dtype if is_real else tensor.dtype, copy=False)
    if tensor.size <= _TINY and tensor.flags.c_contiguous and list(axes) == [*range(axes[0], axes[0] + len(axes))]:
        rows = tensor.reshape(prod(tensor.shape[: axes[0]]), size, -1)  # they are together already
        return cirq.targeted_left_multiply(matrix, rows, (1,)).reshape(tensor.shape)
    others = [axis for axis in range(tensor.ndim) if axis not in axes]
    if tensor.size > _SMALL:  # the fewer axes change their order in memory, the quicker the copy
        others.sort(key=tensor.strides.__getitem__, reverse=True)
    axes_go_last = products <= _FEW_PRODUCTS and size > 2 and not is_real
    order = [*others, *axes] if axes_go_last else [*axes, *others]
    gathered = tensor.transpose(order)
    if axes_go_last:
        result = cirq.targeted_left_multiply(matrix, gathered.reshape(-1, size), (1,))
    elif is_real:  # it acts on the real and the imaginary parts alike
        parts = np.ascontiguousarray(gathered).reshape(size, -1).view(matrix.dtype)
        result = cirq.targeted_left_multiply(matrix, parts, (0,), out=np.empty_like(parts)).view(tensor.dtype)
    elif products <= _FEW_PRODUCTS:
        result = cirq.targeted_left_multiply(matrix, gathered.reshape(size, -1), (0,))
    else:
        with threads_for(products):
            result = cirq.targeted_left_multiply(matrix, gathered.reshape(size, -1, *_PADDING), (0,))
    return result.reshape(gathered.shape).transpose(sorted(range(len(order)), key=order.__getitem__))


def with_new_axis(tensor: Tensor, axis: int, value: bool) -> Tensor:
    """With one more qubit, in a basis state. In memory its axis comes first, and the others stay as they were."""
    order = sorted(range(tensor.ndim), key=tensor.strides.__getitem__, reverse=True)
    in_memory = tensor.transpose(order)
    grown = np.zeros((2, *in_memory.shape), dtype=tensor.dtype)
    grown[int(value)] = in_memory
    axes = [1 + position for position in sorted(range(len(order)), key=order.__getitem__)]
    axes.insert(axis, 0)
    return grown.transpose(axes)


def act_on_each(matrices: Tensor, controls: Sequence[bool], tensor: Tensor, axes: Sequence[int]) -> Tensor:
    """Like `act`, with `matrices[:, :, i]` on the targets of state `i` of a batch."""
    size, part = len(matrices), _selected(tensor, axes, controls)
    entries = np.empty((size, size), dtype=object)  # each is a vector, which Cirq's products spread along the batch
    for row, column in product(range(size), repeat=2):
        entries[row, column] = matrices[row, column]
    targets = axes[len(controls) :]
    slices = [cirq.slice_for_qubits_equal_to(targets, big_endian_qureg_value=value) for value in range(size)]
    after = cirq.apply_matrix_to_slices(part, entries, slices)
    if not controls:
        return after
    part[...] = after
    return tensor
