if measure (Init0 ()) then Init0 () else 3
