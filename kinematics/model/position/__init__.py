"""The position problems of a drawn structure, set up for `solvers/loops`.

    spanning_tree.py    a tree through all the bodies, and the joints at which its loops are cut
    cuts.py             the equations of those cuts, with the joints that they let one leave out
    gauges.py           joints' readings from bodies' frames
    problem.py          all of that for one choice of locked joints, with its plan
    lengths.py          redrawing a structure to the lengths that its design states
    freedoms.py         how it can move, and which drives are spare or redundant
    pose.py             the pose coordinates
    forward.py          the closure equations and the modes
    inverse.py          the branches

Inside this package, points are measured from the structure's centre and in its size.
"""
