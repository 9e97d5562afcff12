"""Arrays, rotations, units and errors. They know nothing of mechanisms."""
