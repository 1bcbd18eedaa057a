"""`pq lsp`, a language server. `language_server.py` has the requests, and `protocol_forms.py` their answers."""
