"""The Workspace study.

| Modules | Hold |
|---|---|
| `panel`, `following`, `settings` | scanning, keeping the scan live, and the study's settings |
| `scope_form`, `limit_switches` | which workspace to scan |
| `display`, `layers`, `chart`, `palette` | how it is drawn in the viewport |
| `figures`, `maps`, `slices`, `side_panes` | its numbers, and what stands under the viewport |
"""

from ui.studies import Step, Study

STUDY = Study(
    "Workspace",
    "Where the platform can go",
    step=Step.ANALYSE,
    order=10,
    manual="workspace.md",
    applies=lambda machine: len(machine.family.pose) > 1,
)
