"""Text to surface tree: decoding, tokens, layout, the parser and fixities."""
