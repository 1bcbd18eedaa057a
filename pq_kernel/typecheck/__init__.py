"""Surface syntax to core terms: types, classes, usage and effects."""
