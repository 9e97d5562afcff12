"""The 3D view.

| Modules | Hold |
|---|---|
| `view`, `canvas`, `camera` | its response to the mouse and keys, its painting, and the camera |
| `scene`, `solids`, `plates`, `ghosts` | the machine, the floor and the other modes |
| `handles`, `snapping`, `places` | dragging the pose, and from a pixel to a point |
| `payload`, `masses`, `traces`, `vectors` | what panels have drawn besides the machine |
| `overlay`, `banner`, `frame_bar` | text and bars over the picture |
| `renderer`, `program`, `shaders`, `opengl` | drawing with OpenGL |
"""
