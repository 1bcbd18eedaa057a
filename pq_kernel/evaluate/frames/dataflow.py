"""How values move between the locals of one compiled routine, which says where the result of a call ends up."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from itertools import takewhile

from pq_kernel.evaluate.ir.routines import Unit

Position = tuple[int, ...]  # indices into nested tuples
Move = tuple[str, Position, Position]  # a local, the part of it that is taken, and where that is put
Block = tuple[int, ...]  # the blocks round a statement, outermost first
_RETURNED = "return"
_DEEPEST_POSITION = 12


def _moves_in(value: ast.expr, taken: Position, put: Position) -> Iterator[Move]:
    if isinstance(value, ast.Name):
        yield value.id, taken, put
    elif isinstance(value, ast.Tuple) and not taken:
        for index, part in enumerate(value.elts):
            yield from _moves_in(part, (), (*put, index))


class Dataflow:
    def __init__(self, unit: Unit) -> None:
        self._labels = unit.labels
        self._targets: dict[int, str] = {}
        self._moves: dict[str, list[tuple[Position, str, Position]]] = {}  # a part of a local goes to a part of another
        self._known: dict[tuple[int, Position], tuple[str | None, Position | None]] = {}
        self._loop_variables = {argument.arg for argument in unit.definition.args.args}
        self._assignments: dict[str, list[tuple[Block, list[Move]]]] = {}
        self._detours = unit.detours
        self._read(unit.definition.body, (0,))
        for target, assignments in self._assignments.items():
            for source, taken, put in dict.fromkeys(move for _, moves in assignments for move in moves):
                # `a || b` is only sometimes `b`, so its name is not one for `b`.
                block = self._block_of(source)
                if all((source, taken, put) in moves for where, moves in assignments if where[: len(block)] == block):
                    self._moves.setdefault(source, []).append((taken, target, put))

    def _read(self, statements: list[ast.stmt], block: Block) -> None:
        for statement in statements:
            match statement:
                case ast.Return(ast.Name(source)) if source in self._detours:
                    self._moves[source] = [((), _RETURNED, ())]
                case ast.Assign([ast.Name(target)], ast.Name(source)) if source in self._detours:
                    self._moves[source] = [((), target, ())]
                case ast.Return(ast.expr() as value):
                    self._assign(value, (), _RETURNED, block)
                case ast.Assign([ast.Name(target)], value):
                    self._assign(value, (), target, block)
                case ast.Assign([ast.Tuple(names)], value):
                    for index, name in enumerate(names):
                        if isinstance(name, ast.Name) and name.id not in self._loop_variables:
                            self._assign(value, (index,), name.id, block)
                case ast.FunctionDef(body=body):
                    self._read(body, (id(body),))
                case ast.If(body=body, orelse=orelse) | ast.For(body=body, orelse=orelse):
                    self._read(body, (*block, id(body)))
                    self._read(orelse, (*block, id(orelse)))

    def _assign(self, value: ast.expr, taken: Position, target: str, block: Block) -> None:
        if isinstance(value, ast.Call):
            self._targets[value.lineno] = target
        self._assignments.setdefault(target, []).append((block, list(_moves_in(value, taken, ()))))

    def _block_of(self, local: str) -> Block:
        """The innermost block that holds every assignment to the local."""
        blocks = [block for block, _ in self._assignments.get(local, ())]
        return tuple(same[0] for same in takewhile(lambda parts: len(set(parts)) == 1, zip(*blocks, strict=False)))

    def follow(self, line: int, position: Position) -> tuple[str | None, Position | None]:
        """The first variable bound to this part of a call's result, and its place in what the function returns."""
        if (line, position) not in self._known:
            name = returned = None
            reached = [(self._targets.get(line, ""), position)]
            for local, part in reached:
                if local == _RETURNED and returned is None:
                    returned = part
                if not part:
                    name = name or self._labels.get(local)
                for taken, target, put in self._moves.get(local, ()):
                    moved = (target, put + part[len(taken) :])
                    if part[: len(taken)] == taken and len(moved[1]) <= _DEEPEST_POSITION and moved not in reached:
                        reached.append(moved)
            self._known[line, position] = name, returned
        return self._known[line, position]
