"""Shows the calculus at work: turns core terms, derivations and reductions into words for `render/` to set."""
