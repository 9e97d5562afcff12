"""Files for other programs and for later.

| Modules | Hold |
|---|---|
| `snapshot`, `anchors` | a whole piece of work in one file, and what keeps its saved states usable |
| `work`, `comparison` | reading whatever the window opens, and other designs' workspaces |
| `workspace_files`, `meshes` | a workspace as points, STL or PLY |
| `export` | the table of formats, and the call that writes any of the next four |
| `report`, `cad`, `c_code`, `mjcf` | HTML and PDF; STEP, glTF and DXF; a C header; a MuJoCo model |
| `figures`, `solid_meshes` | pictures that need no display, and the machine as coloured triangles |
| `mjcf_import` | a design from a MuJoCo model |
"""
