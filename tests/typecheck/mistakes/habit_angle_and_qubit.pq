turn angle = Ry(angle, Init0 ())
