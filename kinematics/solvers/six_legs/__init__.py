"""Every way to hold a rigid platform on six legs of given lengths: at most 40, or a continuum.

`quadrics` states the equations, `homotopy` leads to them from a system that is solved, and `paths`, `steps` and
`lanes` are the compiled tracker. `struts.strut_frames` is the way in. Solving loads numba; `descent` does not.
"""
