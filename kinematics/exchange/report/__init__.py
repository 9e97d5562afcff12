"""The report, as one HTML file or as PDF, from one description of its content.

| Modules | Hold |
|---|---|
| `content` | that description: sections of paragraphs, tables and figures, as plain data |
| `outline` | what goes into a report, and in which order |
| `summary`, `design`, `requirements`, `assumptions` | the sections that every report has |
| `results` | the section for each kind of `Result`, written by the next five |
| `workspaces`, `runs`, `mechanics`, `optimisation`, `accuracy` | those sections, with the plots of `charts` |
| `html` | the content as a web page |
| `pages`, `strips`, `page_tables`, `fonts`, `bidi`, `pdf` | the content laid out on pages, and those painted |
"""

from kinematics.analysis.result import Progress, stage
from kinematics.exchange.report.html import html
from kinematics.exchange.report.outline import compile_report
from kinematics.exchange.snapshot import Snapshot


def write_html(work: Snapshot, stem: str, progress: Progress) -> tuple[bytes, list[str]]:
    report = compile_report(work, progress)
    return html(report).encode(), list(report.notes)


def write_pdf(work: Snapshot, stem: str, progress: Progress) -> tuple[bytes, list[str]]:
    from kinematics.exchange.report.pdf import pdf  # a web page does without its library

    report = compile_report(work, stage(progress, 0, 0.8))
    contents, notes = pdf(report, stage(progress, 0.8, 1))
    return contents, [*report.notes, *notes]
