"""Options and settings as typed records, and the reading of what follows a command's name. Start with `option`."""
