"""What a mechanism is: its structure, the contract that a family fulfils, its limits and its shapes.

| Modules | Hold |
|---|---|
| `structure`, `topology`, `links`, `link_geometry` | bodies, joints and rods; their graph; the links and their bars |
| `mobility`, `freedom_count` | counting freedoms |
| `family`, `fields`, `work_frame`, `polishing` | the family contract, and what serves every family |
| `schema`, `sections` | the field types, and the tables that all designs share |
| `limits`, `limit_sets`, `cone_axes` | ranges, and the axes that cones are measured from |
| `masses`, `redrawn_masses`, `motors` | `[mass]`, `[[load]]` and `[motors]` |
| `springs`, `axial_links` | `[stiffness]`, and the links that can stretch |
| `requirements`, `shape_tables` | `[requirements]`, `[shapes]` and `[obstacles]` as they are written |
| `shapes`, `link_shapes`, `shape_meshes` | solids as plain data, by link, and as triangles |
| `colours`, `standard_views` | what the window and the exports show alike |
| `position/`, `multibody/`, `building_errors/` | position problems, mechanics, and the machine as built |
| `drawing/`, `interference/` | default shapes, and the gaps between them |
"""
