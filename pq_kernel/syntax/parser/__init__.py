"""Tokens to the surface tree, by recursive descent. `top_level` is the way in."""
