"""Proto-Quipper-K's judgment Γ ⊢ᵗ M : α, where t is the term's lifting tree and α has a type at each of its leaves.

Types here do not record lifts, so the tree is found by reducing the term on every branch. Nothing is simulated.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from pq_kernel.calculus.reduction_traces import Problem
from pq_kernel.core import Term
from pq_kernel.interpret.interpreter_errors import TooMuchWork
from pq_kernel.interpret.small_step import Interpreter
from pq_kernel.interpret.statement_replay import after_statements, applied_to_wires
from pq_kernel.render.notation.documents import BREAK, Document, Group, Word

_MOST_STARTS = 8


class LiftingPath(NamedTuple):
    """The lifts from the root to a leaf, and the value there. A branch that goes wrong has none."""

    lifts: Sequence[tuple[str, bool]]
    value: Term | None


class LiftingTree(NamedTuple):
    """The paths of a term, on the branch `after` of the statements before it."""

    after: dict[str, bool]
    paths: list[LiftingPath]
    is_whole: bool


def lifting_trees(problem: Problem, most: int) -> list[LiftingTree]:
    interpreter, trees = Interpreter(), []
    try:
        for start in islice(after_statements(interpreter, problem.statements, problem.follows_samples), _MOST_STARTS):
            trees.append(tree := LiftingTree(start.circuit.outcomes, [], False))
            for end in interpreter.ends(applied_to_wires(interpreter, start, problem.term, problem.inputs)):
                if len(tree.paths) == most:
                    break
                lifts = list(end.configuration.circuit.outcomes.items())[len(tree.after) :]
                tree.paths.append(LiftingPath(lifts, None if end.error else end.configuration.term))
            else:
                trees[-1] = tree._replace(is_whole=True)
    except TooMuchWork:
        pass
    return sorted(trees, key=lambda tree: list(tree.after.values())) or [LiftingTree({}, [], False)]


def decorated(paths: Sequence[LiftingPath], leaf: Callable[[Term | None], Document], depth: int = 0) -> Document:
    """`u {…} {…}`, with the side for 0 first."""
    if not paths:
        return Word("…", "muted")
    if len(paths[0].lifts) == depth:
        return leaf(paths[0].value)
    sides = [[path for path in paths if path.lifts[depth][1] is answer] for answer in (False, True)]
    zero, one = [Group("{", decorated(side, leaf, depth + 1), "}") for side in sides]
    return Group(Word(paths[0].lifts[depth][0], "parameter"), " ", Group(zero, BREAK, one))
