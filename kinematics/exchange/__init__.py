"""Files for other programs and for later: snapshots and meshes."""
