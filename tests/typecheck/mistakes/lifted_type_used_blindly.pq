let u = measure (H (Init0 ()))
let a = Init0 ()
let r = if u then Meas a else a
H r
