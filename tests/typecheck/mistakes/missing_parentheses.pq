H Init0 ()
