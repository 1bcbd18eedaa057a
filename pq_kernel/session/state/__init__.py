"""What a session holds from one cell to the next."""
