"""What a circuit costs: gates, depth and width."""
