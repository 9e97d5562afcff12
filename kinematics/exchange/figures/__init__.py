"""Pictures, drawings and plots that need no display. Each is a `Figure`, which SVG and PDF can both show.

| Module | Holds |
|---|---|
| `marks`, `svg` | a figure as plain data, and its text as SVG |
| `shading`, `views` | meshes as shaded pixels, and where a point of space is on paper |
| `annotations`, `lettering` | dimensions and labels, and finding room for their text |
| `machine` | a machine in one view, with any annotations |
| `joints`, `arrangement` | the joints and lengths to show, and a machine's dimensioned drawings |
| `plots` | curves and heat maps |
"""
