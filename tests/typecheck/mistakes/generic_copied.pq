copy : a -> a * a
copy x = (x, x)
