"""What an editor asks of a session: `completion` for Tab, and `inspection` for Shift-Tab."""
