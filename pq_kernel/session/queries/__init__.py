"""Questions that change nothing, which commands and the Python interface share. Start with `query`."""
