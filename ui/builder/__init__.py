"""The Builder page: a general design's bodies and joints, as a tree, a form and a drawing in the viewport.

| Modules | Hold |
|---|---|
| `page`, `controls`, `state` | the page, its controls, and the sketch and selection that they share |
| `tree`, `part_form`, `field_editors`, `verdict` | the bodies, the selected part's fields, and the count of freedoms |
| `symbols`, `pointing`, `adding` | drawing, dragging and adding parts in the viewport |
| `converting` | turning any design into bodies and joints |
"""
