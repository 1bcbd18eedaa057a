"""The two forms that code takes on its way to running."""
