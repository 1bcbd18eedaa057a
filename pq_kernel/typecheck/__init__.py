"""Surface syntax to core terms. `cells` is the way in, and `core` is what comes out."""
