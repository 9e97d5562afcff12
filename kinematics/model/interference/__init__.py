"""Which bodies overlap, and how near the others come.

`solids.py` turns what is drawn into convex solids. `neighbours.py` finds the links that meet at a joint, and `pairs.py`
lists the pairs of solids that are tested, without what lies in those joints. `gaps.py` measures them.
`spurious_overlaps.py` finds the pairs that overlap only because their default shapes are guesses.

Inside this package, lengths are in sizes of the machine.
"""
