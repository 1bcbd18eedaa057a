"""Types and patterns as text."""
