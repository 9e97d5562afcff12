"""Checking a design against its `[requirements]`, and sizing its drives and joints.

`check` is public; docs/requirements.md describes it.

| Modules | Hold |
|---|---|
| `result`, `wording` | what a check gives, and its tables in words |
| `regions`, `lattice` | the required poses, and samples of them |
| `search`, `local_search` | the search for the greatest value of many figures at once |
| `motion_terms`, `peak_demands` | what each required motion and load asks of the drives and joints, and the most |
| `feasibility` | the lines for reach and singularities |
| `shopping`, `mounting` | ratings for like parts, and the edit that makes ball joints swing least |
| `lines`, `checking` | how a line is judged, and the check itself |
| the rest | one kind of line or need each |
"""

from kinematics.analysis.requirements.checking import check
from kinematics.analysis.requirements.result import Check, JointNeeds, Line, Needs, Worst

__all__ = ["Check", "JointNeeds", "Line", "Needs", "Worst", "check"]
