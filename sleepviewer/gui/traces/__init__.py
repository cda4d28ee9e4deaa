"""The scrollable traces."""
