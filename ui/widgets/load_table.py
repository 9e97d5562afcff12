"""A table of the loads in a machine's joints, rods or drives."""

from kinematics.analysis.loads.tables import LoadTable
from ui.widgets.basics import sentence
from ui.widgets.tables import FittedTable


class LoadTableView(FittedTable):
    """It is hidden while it has no rows."""

    def __init__(self, name: str, *, narrow: bool = False) -> None:
        """A `narrow` one has a word to each line of its headings."""
        super().__init__(name)
        self._narrow = narrow
        self._laid_out: object = None

    def show_table(self, table: LoadTable | None, caveat: str = "") -> None:
        """Headings are made afresh only when they change, so that the columns hold still in a drag."""
        self.setVisible(bool(table and table.names))
        if table is None:
            return
        headings = [each.heading.replace(" ", "\n") if self._narrow else each.heading for each in table.columns]
        if (layout := (headings, table.names, table.about)) != self._laid_out:
            self._laid_out = layout
            self.set_columns(headings, [each.meaning for each in table.columns])
            self.set_row_names(table.names, list(map(sentence, table.about)))
        self.caveat = caveat
        self.set_rows(table.rows)
