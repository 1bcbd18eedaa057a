"""The questions that a simulator answers about a tree, one to a module."""
