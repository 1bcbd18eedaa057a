wrap q = box Unit (\() -> H q)
