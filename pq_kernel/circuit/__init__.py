"""Gates, circuits, boxes and trees. Knows nothing of the language."""
