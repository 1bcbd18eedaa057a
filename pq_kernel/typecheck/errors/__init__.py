"""The errors of scope, types, linearity and effects."""
