"""Cells, snapshots, commands and completion. A session returns outputs and never prints."""
