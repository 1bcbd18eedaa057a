size () = if measure (H (Init0 ())) then 2 else 1
zeros (size ())
