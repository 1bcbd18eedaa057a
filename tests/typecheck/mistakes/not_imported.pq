dispose (Init0 ())
