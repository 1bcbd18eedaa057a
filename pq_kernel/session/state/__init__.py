"""What a session holds from one cell to the next, and how it is saved. Start with `snapshots`."""
