"""C for a controller: one header with the inverse and the forward move.

The solver in `source/` is the same for every machine, and is written for the stem `rig`. The machine is a set of
constant tables: the tree and the loop equations with which the library solves any structure.
"""

from kinematics.exchange.c_code.header import write

__all__ = ["write"]
