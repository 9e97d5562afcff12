"""The position problem of any mechanism: a tree of joints, and equations that close its loops.

    tree.py         the tree, the equations' terms, and their tables for the kernels
    equations.py    some of the equations, ready to evaluate
    groups.py       which unknowns can be solved for before which others
    stages.py       how each kind of group is solved: on one branch, and for all its real solutions
    homotopy.py     all the solutions of a coupled group, from a start system that `monodromy.py` finds
    struts.py       the groups that the hexapod's and the tripod's own solvers take
    kernels/        the arithmetic, in real or complex numbers

Lengths are in sizes of the machine. A body's frame is its displacement from where it is drawn.
"""
