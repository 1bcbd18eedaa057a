Init0 () == Init0 ()
