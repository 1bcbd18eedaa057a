"""Boolean functions of lifted bits, as reduced ordered decision diagrams.

Equal functions are the same object, so `is` compares them. The latest bit is tested first, which makes folding one more
bit into a condition cheap. Nothing here recurses, and a condition that nobody holds is forgotten.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from threading import RLock
from weakref import WeakValueDictionary

Literals = tuple[tuple[int, bool], ...]  # lifted bits, each with a value

MOST_TESTS = 1_000  # in a diagram of the outcomes that can happen; a larger one is given up


class Condition:
    """`high` where the bit on wire `top` is 1, and `low` where it is 0. Start from `variable` or `constant`."""

    __slots__ = ("__weakref__", "_negation", "_variables", "constant", "high", "low", "top")

    def __init__(self, top: int, low: Condition | None, high: Condition | None, value: bool | None = None) -> None:
        self.top = top
        self.low: Condition = low or self
        self.high: Condition = high or self
        self.constant = value  # None unless the condition is TRUE or FALSE
        self._negation: Condition | None = None
        self._variables: tuple[int, ...] | None = None

    def __invert__(self) -> Condition:
        pending = [self]
        while self._negation is None:
            node = pending[-1]
            low, high = node.low._negation, node.high._negation
            if low is None:
                pending.append(node.low)
            elif high is None:
                pending.append(node.high)
            else:
                node._negation = _node(node.top, low, high)
                node._negation._negation = pending.pop()
        return self._negation

    def __and__(self, other: Condition) -> Condition:
        return ite(self, other, FALSE)

    def __or__(self, other: Condition) -> Condition:
        return ite(self, TRUE, other)

    def __xor__(self, other: Condition) -> Condition:
        return ite(self, ~other, other)

    def __repr__(self) -> str:
        return f"<Condition on the bits {self.variables}>" if self.constant is None else f"<Condition {self.constant}>"

    def nodes(self) -> list[Condition]:
        """Every test in the diagram, each after the tests below it."""
        seen: dict[Condition, None] = {}
        pending = [self]
        while pending:
            node = pending.pop()
            if node.constant is None and node not in seen:
                seen[node] = None
                pending += (node.low, node.high)
        return sorted(seen, key=lambda node: node.top)

    @property
    def variables(self) -> tuple[int, ...]:
        """The wires of the bits that matter, earliest first."""
        if self._variables is None:
            self._variables = tuple(dict.fromkeys(node.top for node in self.nodes()))
        return self._variables

    def evaluate(self, assignment: Mapping[int, bool | int]) -> bool:
        node = self
        while node.constant is None:
            node = node.high if assignment[node.top] else node.low
        return node.constant

    def restrict(self, assignment: Mapping[int, bool | int]) -> Condition:
        """What is left of the condition once some bits are known."""
        done = {TRUE: TRUE, FALSE: FALSE}
        for node in self.nodes():
            low, high = done[node.low], done[node.high]
            if node.top in assignment:
                done[node] = high if assignment[node.top] else low
            else:
                done[node] = _node(node.top, low, high)
        return done[self]

    def substitute(self, replacements: Mapping[int, Condition]) -> Condition:
        """The condition with some bits replaced by other conditions, all at once."""
        done = {TRUE: TRUE, FALSE: FALSE}
        for node in self.nodes():
            test = replacements.get(node.top) or variable(node.top)
            done[node] = ite(test, done[node.high], done[node.low])
        return done[self]

    def about(self, bits: Container[int]) -> Condition:
        """What the condition says of those bits, whatever the others are."""
        said = {TRUE: TRUE, FALSE: FALSE}
        for node in self.nodes():
            low, high = said[node.low], said[node.high]
            said[node] = _node(node.top, low, high) if node.top in bits else low | high
        return said[self]

    def as_cube(self) -> Literals | None:
        """The value that each bit must have, if the condition is a plain conjunction."""
        literals = []
        node = self
        while node.constant is None:
            if node.low is not FALSE and node.high is not FALSE:
                return None
            literals.append((node.top, node.low is FALSE))
            node = node.high if node.low is FALSE else node.low
        return tuple(reversed(literals)) if node.constant else None

    def as_parity(self) -> tuple[tuple[int, ...], bool] | None:
        """`(bits, odd)` if the condition says that the xor of those bits is `odd`."""
        bits = []
        node = self
        while node.constant is None:
            if node.high is not ~node.low:
                return None
            bits.append(node.top)
            node = node.low
        return tuple(reversed(bits)), not node.constant

    def cubes(self) -> Iterator[Literals]:
        """Conjunctions that exclude one another and together make the condition. See `cube_count` first."""
        pending: list[tuple[Condition, Literals]] = [(self, ())]
        while pending:
            node, path = pending.pop()
            if node.constant is None:
                pending.append((node.high, ((node.top, True), *path)))
                pending.append((node.low, ((node.top, False), *path)))
            elif node.constant:
                yield path

    def cube_count(self) -> int:
        counts = {TRUE: 1, FALSE: 0}
        for node in self.nodes():
            counts[node] = counts[node.low] + counts[node.high]
        return counts[self]

    def solutions(self, bits: int) -> int:
        """How many values of that many bits satisfy the condition."""
        counts = {TRUE: 1 << bits, FALSE: 0}
        for node in self.nodes():
            counts[node] = (counts[node.low] + counts[node.high]) // 2
        return counts[self]


FALSE = Condition(-1, None, None, False)
TRUE = Condition(-1, None, None, True)
FALSE._negation, TRUE._negation = TRUE, FALSE

# A node keeps its children alive, so their ids stay valid for as long as its entry lasts.
_NODES: WeakValueDictionary[tuple[int, int, int], Condition] = WeakValueDictionary()
_MAKING = RLock()


def _node(top: int, low: Condition, high: Condition) -> Condition:
    if low is high:
        return low
    key = (top, id(low), id(high))
    node = _NODES.get(key)
    if node is None:
        with _MAKING:  # or two threads could make two nodes for one function
            node = _NODES.setdefault(key, Condition(top, low, high))
    return node


def constant(value: bool) -> Condition:
    return TRUE if value else FALSE


def variable(wire: int) -> Condition:
    """Holds where the bit lifted from this wire was 1."""
    return _node(int(wire), FALSE, TRUE)


def only_when(outcomes: Condition, bit: int, when: Condition) -> Condition | None:
    """The outcomes in which the bit is 0 unless `when` holds, or None if their diagram is getting out of hand."""
    narrower = outcomes & (when | ~variable(bit))
    return narrower if len(narrower.nodes()) <= MOST_TESTS else None


_Triple = tuple[Condition, Condition, Condition]


def ite(test: Condition, then: Condition, otherwise: Condition) -> Condition:
    """If-then-else, from which the other connectives are made."""
    answer = ite_within(None, test, then, otherwise)
    assert answer is not None
    return answer


def ite_within(steps: int | None, test: Condition, then: Condition, otherwise: Condition) -> Condition | None:
    """None if it takes more than that many steps, each of which may add a test to the diagram."""
    goal = (test, then, otherwise)
    done: dict[_Triple, Condition] = {}
    pending = [goal]
    while pending:
        triple = f, g, h = pending[-1]
        answer = done.get(triple) or _obvious(f, g, h)
        if answer is None:
            top = max(f.top, g.top, h.top)
            low = (f.low if f.top == top else f, g.low if g.top == top else g, h.low if h.top == top else h)
            high = (f.high if f.top == top else f, g.high if g.top == top else g, h.high if h.top == top else h)
            if low not in done or high not in done:
                pending += (low, high)
                continue
            if steps is not None and len(done) > steps:
                return None
            answer = _node(top, done[low], done[high])
        done[pending.pop()] = answer
    return done[goal]


def _obvious(test: Condition, then: Condition, otherwise: Condition) -> Condition | None:
    if test is TRUE or then is otherwise:
        return then
    if test is FALSE:
        return otherwise
    if then is TRUE and otherwise is FALSE:
        return test
    if then is FALSE and otherwise is TRUE:
        return ~test
    return None
