"""Running one cell, all or nothing. Start with `cell`, its working state, and `items`, which runs its text."""
