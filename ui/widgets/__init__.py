"""Controls that several panels use.

| Modules | Hold |
|---|---|
| `basics`, `pages`, `fold`, `stopping` | labels, buttons, layouts, tabs, and Cancel or Clear |
| `numbers`, `expressions`, `coordinate_fields`, `slider`, `waiting` | entering values, and marking those that wait |
| `tables`, `drive_table`, `load_table`, `marks`, `picture_list` | tables and lists |
| `plots`, `cursor`, `readers`, `slice_map` | plots and their cursors |
| `charts`, `run_plots`, `player` | plotting and playing a run |
| `live`, `payload_line` | following the machine, and naming its payload |
"""
