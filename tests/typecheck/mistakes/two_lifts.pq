size () = if measure (H (Init0 ())) then 2 else 1
let n = size ()
let m = size ()
zip (zeros n) (zeros m)
