"""From a circuit tree to grids of glyphs, which both painters read. Start at `diagram` in `panels.py`.

A glyph is what stands in one column for a gate, a dynamic lift or a closed box. A circuit may be endless or hold a
trillion gates, so each stage keeps to a budget:

1. `drawn_tree` chooses the branches that are drawn, and each becomes a panel.
2. `segment_survey` counts a branch's glyphs without making them, given the boxes that `box_opening` opens.
3. `window` chooses a run of glyphs, which `glyph_walk` makes from `glyphs`.
4. `rows` puts wires on rows and bundles the surplus, and `grid` gives each glyph a column.
5. `spacing` gives the columns widths and wraps them, in the units of whichever painter asks.
"""
