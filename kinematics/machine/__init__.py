"""A design made ready to solve: loading it, its home, its configurations and its moves."""
