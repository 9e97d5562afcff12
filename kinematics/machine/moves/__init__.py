"""Moving a machine without a jump, by its `drives` or by its `pose`, and saying why it `stops`."""
