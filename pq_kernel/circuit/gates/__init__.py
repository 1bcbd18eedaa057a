"""The gate table, and the gates that a program declares."""
