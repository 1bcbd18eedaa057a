"""Histograms and matrices."""
