"""All that leans on CPython itself, or on the order of imports."""
