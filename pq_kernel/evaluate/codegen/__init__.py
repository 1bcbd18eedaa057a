"""The compiler from core terms to Python functions. Start at `compiler`; `code_cache` holds what a session compiles."""
