"""The second checker's own values, reduction and equality of types. Start at `domain`."""
