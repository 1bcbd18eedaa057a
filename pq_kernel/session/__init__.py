"""Cells, snapshots, commands and completion. A session returns outputs and never prints. Start with `api`.

Each of these imports only those after it: `api`; `ide` and `python`; `commands`; `execute`; `display`; `queries`;
`state`; `options`; `guard`; `errors`; `session_wording`.
"""
