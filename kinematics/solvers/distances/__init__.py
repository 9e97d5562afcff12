"""Signed distances between convex solids, in batches.

`solids.py` holds the solids as arrays, `gjk.py` measures one pair, and `nearest.py` finds the nearest of many pairs in
many configurations, measuring as few as it can. `segments.py` measures between bare lines.
"""
