"""The syntax errors, and the guesses at what was meant."""
