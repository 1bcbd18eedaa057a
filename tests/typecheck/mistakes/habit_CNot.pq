pair a b = CNot a b
