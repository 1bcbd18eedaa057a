main q = helper q
helper q = H q
