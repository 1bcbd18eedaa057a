"""What an editor asks: completion and inspection."""
