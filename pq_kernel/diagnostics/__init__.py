"""Mistakes as data, and the one place that lays them out."""
