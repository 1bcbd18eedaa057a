"""Circuits that branch. A tree may be huge or endless, so each branch is built only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.outcomes.templates import Template, template_around
from pq_kernel.circuit.wires import Wire
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.host.unlocked_cache import cached_property

if TYPE_CHECKING:
    from pq_kernel.circuit.boxes import Box


@dataclass(frozen=True, eq=False)
class Leaf:
    """The end of a branch.

    `result` is the printed value in pieces: text, wires (an outcome shows 0 or 1) and conditions (False or True).
    Wires that are alive but not in it are ignored by a run. `names` gives wires their variables' names,
    and `first_names` those of the first statements that bound them.
    `template` is the value's structure, with a hole for each piece that is not text. Results are compared by it.
    """

    result: tuple[str | Wire | Condition, ...]
    names: Mapping[int, str] = field(default_factory=dict)
    type: str = ""
    first_names: Mapping[int, str] = field(default_factory=dict)
    find_template: Callable[[], Template] | None = None  # most leaves are only drawn, and never need it

    @cached_property
    def template(self) -> Template:
        return self.find_template() if self.find_template else template_around(self.result)


class ContinuationKey(NamedTuple):
    """What the rest of a program depends on at a fork, so that two branches can be seen to do the same from there on.

    A loop that retries after a failed measurement has endlessly many branches, but each round does the same as the
    last. Branches with equal `key`s have the same operations and forks, apart from the numbers of their wires: the
    wire at a position of `wires` in one plays the part of the wire at that position in the other. A branch touches no
    older wire, and reads no older lifted bit, that is not among its `wires`.
    """

    key: Hashable
    wires: tuple[int, ...]


class Fork:
    """A place where what follows depends on a condition. Building a branch may raise a `PQError`.

    `continuation_key` describes a branch without building it, where that is possible. `ruled_out` is asked only about
    a branch that has failed, and says whether its probability is known to be 0.
    """

    def __init__(
        self,
        condition: Condition,
        build: Callable[[bool], Segment],
        continuation_key: Callable[[bool], ContinuationKey | None] = lambda answer: None,
        ruled_out: Callable[[bool], bool] = lambda answer: False,
    ) -> None:
        self.condition = condition
        self.continuation_key = continuation_key
        self.ruled_out = ruled_out
        self._build = build
        self._built: dict[bool, Segment] = {}

    def branch(self, answer: bool) -> Segment:
        if answer not in self._built:
            self._built[answer] = self._build(answer)
        return self._built[answer]

    def leads_on(self, answer: bool) -> bool:
        """False for a branch that fails but cannot happen, which has nothing to count. Any other failure is raised."""
        try:
            self.branch(answer)
        except PQError as failure:
            if isinstance(failure, InternalFault) or not self.ruled_out(answer):
                raise
            return False
        return True


@dataclass(frozen=True, eq=False)
class Segment:
    """Operations in a row, and then the end or a fork."""

    ops: Sequence[Op]
    end: Leaf | Fork
    new_from: int | None = None  # for pictures to highlight: where in `ops` the latest statement begins


@dataclass(frozen=True, eq=False)
class Tree:
    """A circuit in two forms that give one distribution. Without lifts both are one segment.

    In the `enumerated` form every `DynLift` is the last operation of its segment and is followed by a fork on that bit
    alone, and there is no `Conditional`, so n lifts make up to 2^n leaves. The `rejoined` form keeps lifted values
    symbolic and turns the arms of a match into conditional gates, so it forks only where that cannot be done.
    """

    inputs: tuple[Wire, ...]
    enumerated: Callable[[], Segment]
    rejoined: Callable[[], Segment]
    input_names: Mapping[int, str] = field(default_factory=dict)
    name: str = ""
    type: str = ""


def tree_of(box: Box) -> Tree:
    """A box as a tree with one leaf, whose result is its outputs."""
    pieces: list[str | Wire] = [piece for wire in box.outputs for piece in (", ", wire)]
    result = box.outputs if len(box.outputs) == 1 else ("(", *pieces[1:], ")")
    segment = Segment(box.ops, Leaf(result, box.names))
    return Tree(box.inputs, lambda: segment, lambda: segment, box.names, box.name)
