"""Types and patterns as text. Start at `type_printer`."""
