"""The one walk over operations, and the one over forks."""
