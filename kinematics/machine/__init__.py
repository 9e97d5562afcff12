"""A design made ready to solve: loading it, its home, its configurations and its moves.

| Modules | Hold |
|---|---|
| `design`, `draft`, `entries`, `catalogue`, `warnings` | design files, valid or not, and the presets |
| `mechanism`, `assembly`, `machine`, `batch`, `arguments` | `Machine`, what it is built on, and its answers |
| `home`, `centring`, `travel`, `moves/` | home, how far things go, and moves |
| `bodies/`, `building_errors`, `requirements` | a machine's bodies, its possible errors, and its sheet |
| `editing`, `scaling`, `conversion`, `as_built_design` | one design from another |
| `mass_edits`, `shape_edits`, `stiffness_edits`, `requirement_edits` | keeping those tables in step with an edit |
| `parameters`, `entered`, `entered_limits`, `mass_entries` | a design's fields as the forms list them |
| `pasting`, `form_wording` | numbers pasted into those forms, and faults in their words |
| `linkages`, `sketches`, `cranks`, `tracing` | planar linkages |
| `templates/`, `building/`, `classes` | making new designs |
"""
