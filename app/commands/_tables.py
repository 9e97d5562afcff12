"""The library's tables, as a command prints them."""

from app.report import table
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.tables import TextTable


def table_text(shown: TextTable) -> str:
    return with_caveat(table(shown.header, shown.rows, text_columns=shown.text_columns), shown.caveat)
