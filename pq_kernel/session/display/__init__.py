"""What a cell shows: `outputs` is what a front end gets, and `pictures` makes one from a circuit or a result."""
