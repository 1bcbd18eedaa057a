"""The terminal front end: the `pq` command and its prompt. Start with `cli`."""
