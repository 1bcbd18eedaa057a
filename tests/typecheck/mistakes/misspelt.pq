mesure (Init0 ())
