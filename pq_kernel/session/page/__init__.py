"""A cell gives what a fresh session would give after the cells above it. Start with `notebook`."""
