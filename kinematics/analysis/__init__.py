"""Studies of a machine, each written once against the family contract.

| Modules | Hold |
|---|---|
| `result`, `pooling`, `processes` | results and progress; work on threads, and on processes |
| `tables`, `assumptions` | text tables, and what a figure leaves out |
| `jacobians`, `velocity`, `mobility`, `passive_joints` | one configuration |
| `built_mode`, `distinguishing`, `interference` | telling modes apart, and overlaps in words |
| `forces`, `inverse_dynamics`, `cables`, `drive_summary` | the drives' forces |
| `body`, `payload`, `mass_centres` | masses as they are simulated and shown |
| `ranges`, `travel`, `slices`, `surface` | how far the pose goes, and maps over it |
| `dimensions`, `variables` | what a study can vary |
| `sweep`, `swept_lines`, `sweep_wording` | the sweep |
| `cycle`, `cycle_tables`, `sensors` | a linkage's cycle, and the pose from extra sensors |

Each larger study is a package.
"""
