"""The gates. Start with `gate_table`, where a new one goes; `gate_spec` says what a row of it holds."""
