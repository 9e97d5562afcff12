"""The docks round the viewport.

| Modules | Hold |
|---|---|
| `arrangement`, `steps`, `analysis`, `unfinished` | where the docks stand, the tabs, and the page on show |
| `motion`, `modes`, `gallery` | the sliders, the table of modes, and the snapshots |
| `design`, `draft_line` | the list of the Describe pages, and why some values wait |
| `geometry`, `connections`, `work_frame` | the Geometry page |
| `editors`, `expression_editors` | its fields |
| `limits`, `cone_axes` | the Limits page |
| `payload`, `mass`, `motors` | the pages of those names |
| `shapes`, `obstacles` | the Shapes page |
"""
