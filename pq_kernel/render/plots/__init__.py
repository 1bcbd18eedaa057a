"""Quantities against variables: curves for one variable, and heat maps for two. Start with `curve_plots`."""
