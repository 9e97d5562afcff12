"""The Path study.

| Modules | Hold |
|---|---|
| `panel`, `choice`, `source` | running a path, and what its sources have in common |
| `sinusoids`, `keys`, `tool`, `files` | those sources |
| `outcome`, `plots`, `trace` | what came of a run |
| `loads`, `load_charts` | the loads along it |
"""

from ui.studies import Step, Study

STUDY = Study(
    "Path",
    "Drive speeds and forces along a path, or poses from a drive log",
    step=Step.ANALYSE,
    order=40,
    manual="paths.md",
)
