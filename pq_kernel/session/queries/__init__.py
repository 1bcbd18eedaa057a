"""Questions about an expression, which commands and the Python interface share."""
