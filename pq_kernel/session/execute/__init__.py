"""Running one cell, all or nothing."""
