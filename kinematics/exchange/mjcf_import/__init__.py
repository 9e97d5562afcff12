"""From an MJCF model to a general design. `source.py` holds the steps in their order.

    files, compiling          the file, as MuJoCo compiles it
    constraints, actuators    what closes its loops, and what drives it
    assembling                a position in which the loops are closed
    reading                   a graph of hinges, slides and balls, drawn in that position
    pruning, belts, planes, balls, fitting, rods, driving, pairs
                              rewrite that graph into the joints that one would draw
    tables                    the design file

Lengths are in metres throughout.
"""
