"""The window: one document, and the widgets that observe it.

| Modules | Hold |
|---|---|
| `application`, `window`, `menus`, `status`, `help`, `tab_order` | the main window and its bars |
| `document`, `history`, `settings`, `design_file` | the open work, its undo steps, its settings and its file |
| `jobs`, `solving`, `dragged_edit`, `joint_drag` | work off the GUI thread: moves, modes and drags |
| `filing`, `importing`, `exporting`, `recovery` | opening, saving, exporting and surviving a crash |
| `presets`, `portraits`, `pictures`, `resizing` | choosing a preset, pictures as PNG, and scaling a design |
| `scene_items`, `alarms`, `theme` | what the viewport can draw, what is shown in red, and the colours |
| `dialogs`, `faults`, `preferences` | questions, unexpected errors, and what lasts between runs |
| `viewport`, `docks`, `studies`, `widgets` | the 3D view, the panels round it, and their controls |
| `builder`, `sketcher`, `new`, `manual` | the editors of mechanisms, File > New, and the manual |
"""
