"""Putting wires on rows, and gathering rows into bundles when there are too many."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from pq_kernel.diagnostics.wording import counted, whole
from pq_kernel.render.diagrams.layout.glyphs import Enclosure, Glyph, Part
from pq_kernel.render.diagrams.layout.wire_kinds import Alive, WireKind

ROWS_WITHOUT_REUSE = 8
MOST_KINDS_IN_A_RUN = 4


class Strand(NamedTuple):
    """What a row carries at some point."""

    kind: WireKind
    wire: int
    size: int = 1


class Bundle(NamedTuple):
    """The first and last of the wires that share a row: of those that enter from the left, if any do."""

    first: int
    last: int


@dataclass
class Rows:
    """Glyphs whose parts have rows, at most one part to a row."""

    glyphs: list[Glyph]
    entering: list[Strand | None]
    row_of: dict[int, int]
    bundles: dict[int, Bundle]
    summarised: bool = False  # whether some glyphs are drawn as one


def assign_rows(glyphs: list[Glyph], alive: Alive, lifted: Collection[int]) -> Rows:
    """Wires take rows in the order in which they start. In a tall circuit, they take over the rows of ended wires."""
    alive = _with_lifted_bits(glyphs, alive, lifted)
    row_of = {wire: row for row, wire in enumerate(alive)}
    entering: list[Strand | None] = [Strand(kind, wire) for wire, kind in alive.items()]
    reuse = len(alive) + sum(part.before is None for glyph in glyphs for part in glyph.parts) > ROWS_WITHOUT_REUSE
    free: list[int] = []
    handed_on: list[int] = []
    for index, glyph in enumerate(glyphs):
        vacated = handed_on or sorted((row_of[part.wire] for part in glyph.parts if part.after is None), reverse=True)
        for part in glyph.parts:
            if part.before is None:
                if vacated or free:
                    row_of[part.wire] = vacated.pop() if vacated else heapq.heappop(free)
                else:
                    row_of[part.wire] = len(entering)
                    entering.append(None)
            part.row = row_of[part.wire]
        if len(glyph.parts) > 1:
            glyph.parts = _one_part_a_row(glyph)
        handed_on = vacated if _is_reset(glyphs[max(index - 1, 0) : index + 2]) else []
        for row in vacated if reuse and not handed_on else ():
            heapq.heappush(free, row)
    return Rows(glyphs, entering, row_of, {})


def _is_reset(three: list[Glyph]) -> bool:
    """A qubit that starts as soon as another has been measured and thrown away goes on in the same row."""
    return [glyph.name for glyph in three] == ["Meas", "Discard", "Init0"] and all(len(g.parts) == 1 for g in three)


def _with_lifted_bits(glyphs: list[Glyph], alive: Alive, lifted: Collection[int]) -> Alive:
    """Ends each lifted bit's wire at its last reader, and brings in from the left the ones that were lifted earlier."""
    first: dict[int, Part] = {}
    last: dict[int, Part] = {}
    for glyph in glyphs if lifted else ():
        for part in glyph.parts:
            if part.wire in lifted:
                first.setdefault(part.wire, part)
                if part.symbol == "lift" or part.wire in last or _was_lifted(part.wire, first, alive):
                    last[part.wire] = part
    for part in last.values():
        part.after = None
    earlier: Alive = {wire: "bit" for wire in sorted(first) if _was_lifted(wire, first, alive)}
    return earlier | alive


def _was_lifted(wire: int, first: dict[int, Part], alive: Alive) -> bool:
    return wire not in alive and first[wire].before is not None


def _one_part_a_row(glyph: Glyph) -> list[Part]:
    parts: list[Part] = []
    for _, sharing in groupby(sorted(glyph.parts, key=lambda part: part.row), lambda part: part.row):
        first, *others = sharing
        parts.append(_combined(glyph, [first, *others]) if others else first)
    return parts


def _combined(glyph: Glyph, parts: list[Part]) -> Part:
    inward, outward = [part for part in parts if part.before], [part for part in parts if part.after]
    combined = replace((outward or parts)[0], before=inward[0].before if inward else None)
    if any(part.symbol == "port" for part in parts):
        combined.symbol = "port"
        combined.label, combined.exit = _span([part.label for part in inward]), _span([part.exit for part in outward])
    elif combined.symbol == "swap" or any(part.symbol != combined.symbol for part in parts):
        combined.symbol, combined.label = "box", glyph.name
    return combined


def _span(labels: list[str]) -> str:
    if not labels:
        return ""
    return labels[0] if len(set(labels)) == 1 else f"{labels[0]}…{labels[-1]}"


def bundle(rows: Rows, most: int) -> Rows:
    """The same glyphs on fewer rows, if there are more than `most`."""
    if len(rows.entering) <= most:
        return rows
    groups = _groups(rows, most)
    place = {row: index for index, group in enumerate(groups) for row in group}
    first_wire = {row: wire for wire, row in reversed(rows.row_of.items())}
    bundles = {}
    for index, group in enumerate(groups):
        if len(group) > 1:
            named = [row for row in group if rows.entering[row]] or group
            bundles[index] = Bundle(first_wire[named[0]], first_wire[named[-1]])
    alive = Counter(place[row] for row, strand in enumerate(rows.entering) if strand)
    entering = [rows.entering[group[0]] for group in groups]
    for index, (first, _) in bundles.items():
        entering[index] = Strand("bundle", first, alive[index]) if alive[index] else None
    for glyph in rows.glyphs:
        _move(glyph, place, bundles, alive)
    glyphs: list[Glyph] = []
    for hidden, run in groupby(rows.glyphs, lambda glyph: any(part.row in bundles for part in glyph.parts)):
        following = list(run)
        glyphs += _summarised(following, bundles) if hidden else following
    row_of = {wire: place[row] for wire, row in rows.row_of.items()}
    return Rows(glyphs, entering, row_of, bundles, summarised=len(glyphs) < len(rows.glyphs))


def _groups(rows: Rows, most: int) -> list[list[int]]:
    """Keeps the rows that the glyphs use, or the first and last few of them, and gathers each stretch of others."""
    used = sorted({part.row for glyph in rows.glyphs for part in glyph.parts})
    at_top, at_bottom = max(most // 8, 1), max(most // 24, 1)
    if not used:
        kept = {*range(at_top), len(rows.entering) - 1}
    else:
        kept = set(used if len(used) <= most else used[:at_top] + used[-at_bottom:])
    groups: list[list[int]] = []
    for visible, stretch in groupby(range(len(rows.entering)), kept.__contains__):
        group = list(stretch)
        groups += [[row] for row in group] if visible else [group]
    return groups


def _move(glyph: Glyph, place: dict[int, int], bundles: Collection[int], alive: Counter[int]) -> None:
    """Moves a glyph to the bundled rows. A bundle is drawn wherever any of its wires is `alive`."""
    for part in glyph.parts:
        part.row = place[part.row]
    before = {part.row: alive[part.row] for part in glyph.parts}
    for part in glyph.parts:
        alive[part.row] += (part.after is not None) - (part.before is not None)
    glyph.parts = _one_part_a_row(glyph)
    for part in glyph.parts:
        if part.row in bundles:
            part.before = "bundle" if before[part.row] else None
            part.after, part.size = "bundle" if alive[part.row] else None, alive[part.row]


def _summarised(run: list[Glyph], bundles: Collection[int]) -> Iterator[Glyph]:
    """Consecutive glyphs that all reach into bundles: each kind once with its count, or else one block for them all."""

    def likeness(glyph: Glyph) -> object:
        return glyph.name, glyph.new, glyph.enclosures, [(part.row, part.symbol) for part in glyph.parts]

    alike = [list(glyphs) for _, glyphs in groupby(run, likeness)]
    if len(alike) > MOST_KINDS_IN_A_RUN and not all(glyph.ports for glyph in run):
        yield from (_block(list(equally_new)) for _, equally_new in groupby(run, lambda glyph: glyph.new))
        return
    for glyphs in alike:
        if len(glyphs) == 1 or glyphs[0].ports:
            yield from (
                glyphs if len(glyphs) <= MOST_KINDS_IN_A_RUN else [_block(glyphs, f"{glyphs[0].name} ×{len(glyphs)}")]
            )
            continue
        parts = [
            replace(column[-1], before=column[0].before, label=_span([part.label for part in column]))
            for column in zip(*(glyph.parts for glyph in glyphs), strict=True)
        ]
        next(part for part in parts if part.row in bundles).exit = f"×{whole(len(glyphs))}"
        yield replace(glyphs[0], parts=parts, gates=len(glyphs), address=glyphs[-1].address, is_summary=True)


def _block(glyphs: Sequence[Glyph], name: str = "") -> Glyph:
    ports: dict[int, Part] = {}
    for glyph in glyphs:
        for part in glyph.parts:
            port = ports.get(part.row) or ports.setdefault(part.row, Part(0, "port", part.before, None, row=part.row))
            port.wire, port.after, port.size = part.wire, part.after, part.size
    gates = sum(glyph.gates for glyph in glyphs)
    shared: tuple[Enclosure, ...] = tuple(
        a for a, b in zip(glyphs[0].enclosures, glyphs[-1].enclosures, strict=False) if a is b
    )
    parts = [ports[row] for row in sorted(ports)]
    sampled = any(glyph.sampled for glyph in glyphs)
    name = name or counted(gates, "gate")
    return Glyph(name, parts, gates, shared, glyphs[0].new, sampled, address=glyphs[-1].address, is_summary=True)
