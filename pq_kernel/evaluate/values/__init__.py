"""Run-time values: how they are represented, printed and handed to Python. Start at `representation`."""
