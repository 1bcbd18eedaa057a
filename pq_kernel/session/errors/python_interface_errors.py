"""Mistakes in what Python code gives to a session, and results that have no form as an array."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic

_READ_THE_DICTIONARY = "Read the dictionary instead. Each of its keys has a `.value` and `.bits`."
_CHOOSE_A_BRANCH = 'Choose one, as in `state(e, branch={{"u": True}})`, or keep more with `branches=`.'


class ProgramIsNotText(Diagnostic):
    code = "syntax.program-is-not-text"
    python_type: str
    message = "a program is given as a str, not as {python_type}"


class InvalidConstantName(Diagnostic):
    code = "syntax.invalid-constant-name"
    name: object
    message = "{name!r} cannot be a name"
    hint = "Use letters, digits and _, starting with a letter."


class PictureTakesNoOptions(Diagnostic):
    code = "scope.picture-takes-no-options"
    name: str
    message = "this picture has no option `{name}`"


class QubitsDifferByBranch(Diagnostic):
    code = "runtime.qubits-differ-by-branch"
    message = "this state has different qubits on different branches, so it is not one matrix"
    hint = _CHOOSE_A_BRANCH


class BranchesLeftOutOfState(Diagnostic):
    code = "runtime.branches-left-out-of-state"
    message = "this state has too many branches, so it is not one matrix"
    hint = _CHOOSE_A_BRANCH


class OutcomesAreNotRows(Diagnostic):
    code = "type.outcomes-are-not-rows"
    first: str
    second: str
    message = "the outcomes `{first}` and `{second}` are not rows of bits of one shape"
    hint = _READ_THE_DICTIONARY


class OutcomeIsNotBits(Diagnostic):
    code = "type.outcome-is-not-bits"
    outcome: str
    message = "the outcome `{outcome}` holds a number that is not a bit"
    hint = _READ_THE_DICTIONARY


class OutcomeBitsUnknown(Diagnostic):
    code = "type.outcome-bits-unknown"
    outcome: str
    message = "only the text of the outcome `{outcome}` was kept, so its bits are not known"


class KeyAddedByHand(Diagnostic):
    code = "type.key-added-by-hand"
    key: object
    message = "the key {key!r} was added by hand, so it has no bits"


class OutcomeArrayTooLong(Diagnostic):
    code = "limit.outcome-array"
    most: int
    message = "an array of every outcome would have more than {most:,} entries"
    hint = "Read the dictionary instead, which holds only the outcomes that occur."


class NotCellIds(Diagnostic):
    code = "syntax.not-cell-ids"
    argument: str
    message = "`{argument}` is a list of cell ids"
    hint = "An id is a string, or anything else that can be the key of a dict."
