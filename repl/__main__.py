"""`python -m pq_repl` is the `pq` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
