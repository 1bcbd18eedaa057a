"""The items of a cell or a file: each kind of declaration, imports, statements and expressions."""
