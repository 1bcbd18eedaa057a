"""The items of a cell or a file: declarations, statements and expressions. Start at `declarer`."""
