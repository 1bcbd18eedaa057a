init0 ()
