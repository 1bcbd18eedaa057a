"""The `:commands`. Start with `command_table`, which lists them all.

`command` says what one is, and `dispatch` runs one. Every other file is named for the commands that it carries out.
"""
