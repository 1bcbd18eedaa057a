second (a, b) =
  discard a
  b
