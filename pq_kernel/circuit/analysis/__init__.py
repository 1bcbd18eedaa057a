"""What a circuit costs: gates, T-count, depth and width. Start with `counts`."""
