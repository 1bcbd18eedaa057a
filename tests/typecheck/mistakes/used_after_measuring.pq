check q = (measure q, q)
