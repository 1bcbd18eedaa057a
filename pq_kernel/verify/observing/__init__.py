"""The second checker at work, for those who want more than its verdict. Subclasses do it, so checking pays nothing."""
