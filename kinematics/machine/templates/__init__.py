"""New designs from a few named dimensions."""
