pair a b = cx a b
