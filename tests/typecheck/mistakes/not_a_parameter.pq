dup x = (x, x)
-- next cell
dup (Init0 ())
