"""The mistakes that a session itself finds, as one diagnostic for each kind, grouped by topic."""
