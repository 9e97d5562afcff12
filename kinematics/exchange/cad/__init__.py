"""A machine's shapes for other programs: STEP solids, a glTF scene with its motion, and flat parts as DXF."""
