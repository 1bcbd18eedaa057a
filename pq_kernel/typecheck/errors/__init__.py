"""Types as text, and the messages that have to look into types. The plainer ones are in `mistakes`."""
