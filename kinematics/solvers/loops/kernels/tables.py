"""How kernels are told of a tree of joints and of equations between its frames.

Frame 0 is the base's, and node i moves frame i + 1. A rotation is held as a quaternion of any length, so that no kernel
needs trigonometry: a turn has two values, in the ratio of the cosine and the sine of half its angle, and a ball four.
"""

from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

from kinematics.basics.arrays import Array, Indices

Numbers: TypeAlias = NDArray[Any]  # real or complex

# The kinds of node, and how many values and freedoms each has.
TURN, SLIDE, BALL = range(3)
VALUES = (2, 1, 4)
FREEDOMS = (1, 1, 3)

# The kinds of term. Direction u and point p are fixed in frame a, and direction v and point r in frame b.
SQUARED = 0  # (|r − p|² − level²) / 2, which has no branch point
DISTANCE = 1  # |r − p| − level
PLANE = 2  # u·(r − p)
ALIGNMENT = 3  # u·v − level
TWIST = 4  # twice the part along u of the Gibbs vector from a to b, which is zero only where they are turned alike
COPLANAR = 5  # (u × v)·(r − p)

# The columns of the tables.
KIND, PARENT, VALUE, COLUMN = range(4)
FRAME_A, FRAME_B, ROW, FIRST, LAST = range(1, 6)
AXIS, ANCHOR = 0, 3
DIRECTION_A, DIRECTION_B, POINT_A, POINT_B, WEIGHT, LEVEL = 0, 3, 6, 9, 12, 13


class Tables(NamedTuple):
    nodes: Indices  # KIND, PARENT frame, and where its first VALUE and its first COLUMN of the Jacobian are
    lines: Array  # each node's AXIS and ANCHOR
    terms: Indices  # KIND, FRAME_A, FRAME_B, the ROW that it adds to, and its entries from FIRST to before LAST
    numbers: Array  # each term's DIRECTION_A, DIRECTION_B, POINT_A, POINT_B, WEIGHT and LEVEL
    entries: Indices  # a column between a term's frames, and 1 if that moves frame b or −1 if it moves frame a
