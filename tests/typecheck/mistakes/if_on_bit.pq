read q = if Meas q then 1 else 0
