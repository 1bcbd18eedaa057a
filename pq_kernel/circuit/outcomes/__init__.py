"""The results at the leaves of a tree, as structure and as text. Start with `templates`."""
