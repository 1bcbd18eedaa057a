let q = Init0 ()
-- next cell
use () = H q
