"""Where a machine can go. docs/workspace.md describes the kinds of workspace and the method.

| Modules | Hold |
|---|---|
| `scope`, `result`, `wording` | what is asked, what is found, and its words |
| `field`, `bounds`, `margins`, `holding`, `ascent` | the function that is positive inside |
| `scan`, `search`, `sampler`, `band`, `shells`, `runs` | finding the workspace, and sampling it |
| `boundary`, `tips`, `fits` | its surface, its extents, and the largest box and cylinder in it |
| `clouds`, `parasitic`, `configuration_at_point` | point clouds, parasitic motion, and going to a point |
"""

from kinematics.analysis.workspace.result import Workspace
from kinematics.analysis.workspace.runs import MOST_GRID
from kinematics.analysis.workspace.scan import LEAST_GRID, scan_workspace
from kinematics.analysis.workspace.scope import Scope

__all__ = ["LEAST_GRID", "MOST_GRID", "Scope", "Workspace", "scan_workspace"]
