"""A machine's shapes for other programs: STEP solids, a glTF scene with its motion, and flat parts as DXF.

| Modules | Hold |
|---|---|
| `components`, `outlines` | each link in a frame of its own, and a plate's exact outline |
| `step` | the assembly, whose parts are `exact_solids` united by `fusing` and joined up by `struts` |
| `gltf` | the scene, with the animations of `keyframes`, in the container of `glb_file` |
| `dxf` | the drawing of the `flat_parts` |
"""
