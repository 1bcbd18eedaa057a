"""Painting a circuit in characters."""
