"""What happens at a match on a lifted value: if-conversion where it can, and otherwise a fork."""
