"""Painting a circuit on a canvas."""
