"""The mistakes that show only when a program runs, by topic: limits, computations, boxes, and values for Python."""
