"""The circuit under construction: statements, checkpoints, previews and their lazy tree."""
