let q = Init0 ()
-- next cell
let q = Init1 ()
