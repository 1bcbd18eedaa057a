H (Meas (Init0 ()))
