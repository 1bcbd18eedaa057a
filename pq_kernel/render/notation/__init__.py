"""Numbers and text as a textbook or a terminal writes them."""
