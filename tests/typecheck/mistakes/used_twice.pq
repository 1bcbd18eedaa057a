clone q = (H q, q)
