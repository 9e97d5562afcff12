"""Finding the dimensions that best meet an aim, subject to the sheet and the limits.

`optimise`, `fit_path` and `read_points` are public; docs/optimise.md describes them.

| Modules | Hold |
|---|---|
| `result`, `wording` | what is found, and its words |
| `ranges`, `default_ranges` | the varied dimensions' ranges, and those that are offered at first |
| `aims`, `footprint` | what can be made least or greatest |
| `trials`, `polishing`, `search` | judging designs, the local search, and the whole search |
| `path_fit`, `path_trials`, `path_points` | the same for a linkage that is to trace a path, and its points |
| `running` | what both searches share: the executor, progress and previews |
"""

from kinematics.analysis.optimisation.path_fit import fit_path
from kinematics.analysis.optimisation.path_points import read_points
from kinematics.analysis.optimisation.result import Candidate, Optimum
from kinematics.analysis.optimisation.search import optimise

__all__ = ["Candidate", "Optimum", "fit_path", "optimise", "read_points"]
