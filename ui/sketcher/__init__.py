"""Sketching a planar linkage: its page, its tools, and what they draw in the viewport."""
