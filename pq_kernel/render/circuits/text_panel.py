"""Painting one panel in characters."""

from __future__ import annotations

from pq_kernel.render.circuits.diagram import Panel
from pq_kernel.render.circuits.layout import Mark, Outline
from pq_kernel.render.circuits.spacing import Fold, Metrics, folds
from pq_kernel.render.circuits.steps import Kind
from pq_kernel.render.circuits.text_symbols import ASCII, UNICODE, Symbols, for_kind
from pq_kernel.render.spelling import cells, clip, pad_left, spell

GAP, INSET = 2, 2


class _Sheet:
    """One line of a wrapped circuit."""

    def __init__(self, panel: Panel, fold: Fold, symbols: Symbols) -> None:
        self.panel, self.fold, self.symbols, self.characters = panel, fold, symbols, symbols.characters
        self.above, self.below = dict.fromkeys(fold.rows, 0), dict.fromkeys(fold.rows, 0)
        for mark in fold.marks:
            ports = mark.step.ports
            if len(ports) > 1:
                self.above[ports[0].row] = 1
                self.below[ports[-1].row] = max(self.below[ports[-1].row], 1)
            self.below[mark.bottom] = max(self.below[mark.bottom], self.drop(mark) * mark.step.new)
        self.y: dict[int, int] = {}
        height = owed = 0
        for row in fold.rows:
            over, under = fold.levels(row)
            self.y[row] = height + max(owed + self.above[row] + over, 1 if self.y else 0)
            height, owed = self.y[row] + 1, self.below[row] + under
        self.grid = [[" "] * fold.length for _ in range(height + owed)]
        self.row_at = {y: row for row, y in self.y.items()}

    @staticmethod
    def drop(mark: Mark) -> int:
        """How far below its last row the first free line under a mark is."""
        return 2 if len(mark.step.ports) > 1 and mark.step.parts[-1].symbol == "port" else 1

    def put(self, x: int, y: int, text: str) -> None:
        line = self.grid[y]
        for character in text:
            width = cells(character)
            if not width:
                line[x - 1] += character
            elif x + width <= len(line):
                line[x : x + width] = [character, ""][:width]
            x += width

    def kind(self, y: int, column: int) -> Kind | None:
        strand = self.panel.layout.strands[self.row_at[y]][column] if y in self.row_at else None
        return strand.kind if strand else None

    def paint(self) -> list[str]:
        fold = self.fold
        stops = [0, *map(fold.centre, fold.columns), fold.length]
        for y in self.y.values():
            for column, (start, stop) in enumerate(zip(stops, stops[1:], strict=False), fold.columns.start):
                self.grid[y][start:stop] = for_kind(self.characters.wire, self.kind(y, column)) * (stop - start)
        for outline in fold.outlines:
            self.outline(outline)
        for mark in fold.marks:
            self.mark(mark)
        return ["".join(line) for line in self.grid]

    def outline(self, outline: Outline) -> None:
        dash, *corners, side = list(self.characters.outline)
        left, right = self.fold.sides(outline, INSET)
        top = self.y[outline.top] - self.above[outline.top] - outline.level
        bottom = self.y[outline.bottom] + self.below[outline.bottom] + outline.level
        start, stop = left or 0, right or self.fold.length
        for y in (top, bottom):
            self.put(start, y, dash * (stop - start))
        for x, upper, lower in ((left, corners[0], corners[2]), (right and right - 1, corners[1], corners[3])):
            if x is not None:
                for y in range(top + 1, bottom):
                    self.put(x, y, self.grid[y][x].strip() or side)
                self.put(x, top, upper)
                self.put(x, bottom, lower)
        if outline.frame.label and stop - start > 5:
            label = clip(self.symbols.label(outline.frame.label), stop - start - 4, self.symbols.unicode)
            self.put(start + 1, top, f" {label} ")

    def mark(self, mark: Mark) -> None:
        centre, texts = self.fold.centre(mark.column), self.symbols.texts(mark)
        for upper, lower, classical in mark.links():
            crossing = self.characters.classical_crossing if classical else self.characters.crossing
            for y in range(self.y[upper] + 1, self.y[lower]):
                self.put(centre, y, for_kind(crossing, self.kind(y, mark.column)))
        if len(ports := mark.step.ports) > 1:
            self.block(mark, cells(texts[ports[0].row]))
        for part in mark.step.parts:
            width = cells(texts[part.row]) - (0 if part.symbol == "port" else cells(part.exit))
            self.put(centre - (width - 1) // 2, self.y[part.row], texts[part.row])
        if mark.step.new:
            width = cells(texts[mark.bottom])
            self.put(centre - (width - 1) // 2, self.y[mark.bottom] + self.drop(mark), "^" * width)

    def block(self, mark: Mark, width: int) -> None:
        """A block's walls. Wires that it does not use run across it."""
        centre, ports, characters = self.fold.centre(mark.column), mark.step.ports, self.characters
        left, top, bottom = centre - (width - 1) // 2, self.y[ports[0].row] - 1, self.y[ports[-1].row] + 1
        for y in range(top + 1, bottom):
            kind = self.kind(y, mark.column)
            wall = for_kind(characters.crossing, kind) if self.symbols.unicode or not kind else "+"
            self.put(left, y, wall + for_kind(characters.wire, kind) * (width - 2) + wall)
        for y, corner in ((top, 1), (bottom, 3)):
            self.put(
                left, y, characters.block[corner] + characters.block[0] * (width - 2) + characters.block[corner + 1]
            )
        for upper, lower, classical in mark.links():
            if lower == ports[0].row:
                self.put(centre, top, characters.block[5 + 2 * classical])
            if upper == ports[-1].row:
                self.put(centre, bottom, characters.block[6 + 2 * classical])


def panel_lines(panel: Panel, width: int, unicode: bool) -> list[str]:
    layout, everything = panel.layout, range(panel.layout.columns)
    characters, rows = UNICODE if unicode else ASCII, range(len(layout.strands))

    def name(text: str) -> str:
        return clip(spell(text, unicode), max(width // 4, 3), unicode)

    def left_label(row: int, columns: range) -> str:
        size = panel.bundle_size(row, columns)
        return f"{name(panel.left_label(row, columns))} {size and '/'}{size}".strip()

    wires = {strand.wire for strands in layout.strands for strand in strands if strand and strand.kind != "bundle"}
    labels = [name(panel.names.get(wire, "")) for wire in wires]
    labels += [left_label(row, range(at, at)) for row in layout.bundles for at in range(layout.columns + 1)]
    margins = max(map(cells, labels), default=0) + 2 + len(characters.more)
    margins += max([len(characters.more), *(cells(name(panel.right_label(row, everything))) for row in rows)])
    symbols = Symbols(layout, unicode, max(width - margins - 2 * GAP - 6, 3))
    metrics = Metrics(symbols.width, lambda outline: cells(symbols.label(outline.frame.label)) + 4, GAP, INSET)
    lines: list[str] = []
    for fold in folds(layout, metrics, width - margins):
        sheet = _Sheet(panel, fold, symbols)
        painted = sheet.paint()
        lefts = {y: left_label(row, fold.columns) for row, y in sheet.y.items()}
        gutter = max(map(cells, lefts.values()), default=0)
        continued, continues = panel.continued(fold.columns), panel.continues(fold.columns)
        lines += [""] if lines else []
        for y, line in enumerate(painted):
            before = characters.more if sheet.kind(y, fold.columns.start) else " " * len(characters.more)
            after = characters.more if continues and sheet.kind(y, fold.columns.stop) else ""
            final = name(panel.right_label(sheet.row_at[y], fold.columns)) if y in sheet.row_at else ""
            start = pad_left(lefts.get(y, ""), gutter) + " " * bool(gutter) + before * continued
            lines.append(f"{start}{line}{after} {final}".rstrip())
    return lines
