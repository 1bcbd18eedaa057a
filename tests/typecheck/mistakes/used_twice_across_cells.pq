let q = Init0 ()
-- next cell
let m = Meas q
-- next cell
let r = H q
