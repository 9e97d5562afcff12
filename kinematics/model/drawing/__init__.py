"""Any drawn structure as a machine: the shapes of each body, worked out once, and then placed in any configuration.

`sketch.py` holds the shapes as they are gathered. `spherical.py` and `planar.py` first move hinges along their axes,
to where links can pass each other. `rings.py`, `slides.py` and `joints.py` add each connection's hardware, and leave
anchors on its bodies, which `bodies.py` and `base.py` then join up. `shaping.py` does all that in order.

The rest serves the families that draw themselves too: `sizing.py` gives links the sizes that a design asks for,
`layers.py` lifts those of a planar machine into layers, and `placing.py` merges the shapes and moves them.
`hardware.py` has the elements that they share, `slimming.py` thins rods that pass close, and `surroundings.py` places
the floor and the obstacles.
"""
