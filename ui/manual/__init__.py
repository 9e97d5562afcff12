"""The manual, offline, in a window of its own."""
