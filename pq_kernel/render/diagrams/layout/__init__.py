"""From a tree to a grid of glyphs, which both painters read."""
