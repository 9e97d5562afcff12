"""The table of all forward modes."""

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QWidget

from kinematics import Modes
from kinematics.analysis.built_mode import mode_as_built
from kinematics.analysis.interference import Pairs, pair_text
from kinematics.basics.margin_grades import FORWARD, RULE
from kinematics.basics.units import Kind
from kinematics.solvers.results import Status
from ui.document import MODES_JOB, Document
from ui.solving import MOST_GHOSTS, Solved, telling_coordinates
from ui.theme import theme
from ui.widgets.basics import column, label, row, sentence, set_role, tooltip
from ui.widgets.tables import FittedTable

PREPARING = "Preparing the solver. This takes a while on the first start only…"
SEARCHING = "Finding the modes. The sliders work meanwhile…"
OUTDATED = "Finding the modes. Those listed are for earlier drive values…"
BUILT = "★"
WITHIN, BEYOND = "within", "out"
PENDING = "…"

_BUILT_JOB = "built mode"
_BUILT_MEANING = "The mode that the machine is built in: a straight move of the drives from home ends in it"
_SETTLED = 150  # ms without a new list, after which that move is followed


def _row(solved: Solved, line: int, *, is_built: bool) -> tuple[str, ...]:
    number, *figures = solved.rows[line]
    hits = PENDING if solved.hits is None else str(len(solved.hits[line]))
    limits = WITHIN if solved.modes[line].within_limits else BEYOND
    return f"{BUILT} {number}" if is_built else number, *figures, hits, limits


class ModesPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._summary = label(wrap=True)
        self._notes = label(role="warning", wrap=True)
        self._table = FittedTable("Modes")
        self._verdicts: list[tuple[str, str, Pairs]] = []  # the colours of the last two columns, and the pairs that hit
        self._table.setToolTip("Choose a mode here, with [ and ], or by clicking its ghost")
        self._table.currentCellChanged.connect(lambda line: document.choose_mode(line))
        self._legend = label(f"{BUILT} as built", "muted")
        self._legend.setToolTip(_BUILT_MEANING)
        self._built: tuple[Modes, int | None] | None = None  # a list of modes, and the one that is built
        self._was_in_built = False
        heading = row(self._summary, self._legend)
        heading.setStretch(0, 1)
        heading.setContentsMargins(6, 0, 6, 0)
        self._notes.setContentsMargins(6, 0, 6, 0)
        column(self, heading, self._notes, self._table).setContentsMargins(4, 8, 4, 8)  # seven columns need the width
        self._settled = QTimer(self, singleShot=True, interval=_SETTLED)
        self._settled.timeout.connect(self._find_built)
        self._slow = QTimer(self, singleShot=True, interval=300)
        self._slow.timeout.connect(self._show_waiting)
        document.machine_changed.connect(self._adapt)
        document.solved_changed.connect(self._show)
        document.moved.connect(self._slow.start)
        document.opened.connect(self._forget_built)
        theme.changed.connect(self._show)

    def _adapt(self) -> None:
        family, units = self._document.machine.family, self._document.machine.units
        length, angle = units.symbol(Kind.LENGTH), units.symbol(Kind.ANGLE)
        turned = (
            "How far the platform is turned" if family.planar else "The angle between its z axis and the work frame's"
        )
        misfit = "How far the redundant drive must move to assemble in this mode"
        origin = f"Where the {'tool' if family.has_tool else 'platform'}'s origin is"
        place = {units.heading(c): sentence(c.meaning) for c in telling_coordinates(family)} or {
            **{f"{name} ({length})": origin for name in ("xy" if family.planar else ["Height"])},
            f"{'Turn' if family.planar else 'Tilt'} ({angle})": turned,
        }
        columns = {
            "#": f"Numbered from the highest platform down. {BUILT} marks the mode that the machine is built in",
            **place,
            "Margin": f"Forward margin: distance from a singularity, from 0 to 1.\n{RULE}\n{FORWARD}",
            **{f"Misfit ({units.symbol(family.drives[index].kind)})": misfit for index in family.redundant[:1]},
            "Hit": "How many pairs of bodies interfere, with the floor and obstacles. Point at a cell to see which",
            "Limits": "Whether every drive and joint is within its limits",
        }
        self._table.set_rows([])
        self._verdicts = []
        headings = [text.replace(" ", "\n") if len(columns) > 5 else text for text in columns]
        self._table.set_columns(headings, list(columns.values()))
        self._notes.setText("\n".join(self._document.machine.notes))
        self._notes.setVisible(bool(self._notes.text()))

    def _forget_built(self) -> None:
        self._was_in_built = False

    def _show_waiting(self) -> None:
        document = self._document
        if document.solved is None:
            self._summary.setText(SEARCHING if document.machine.family.drawn else PREPARING)
            self._table.set_rows([])
            self._verdicts = []
        elif MODES_JOB in document.jobs.active():
            self._summary.setText(OUTDATED)
        else:
            return
        set_role(self._summary, "muted")

    def _built_in(self, solved: Solved) -> int | None:
        """While the drives move, the mark stays with the current mode if it was there. It is checked once they rest."""
        if self._built is None or self._built[0] is not solved.modes:
            self._document.jobs.cancel(_BUILT_JOB)
            self._settled.start()
            return solved.current if self._was_in_built else None
        built = self._built[1]
        self._was_in_built = built is not None and built == solved.current
        return built

    def _find_built(self) -> None:
        if solved := self._document.solved:
            modes, q = solved.modes, self._document.configuration.q
            self._document.jobs.start(_BUILT_JOB, lambda _: (modes, mode_as_built(modes, q)), self._show_built)

    def _show_built(self, built: tuple[Modes, int | None]) -> None:
        self._built = built
        if MODES_JOB not in self._document.jobs.active():  # or a newer list is on its way
            self._show()

    def _show(self) -> None:
        solved = self._document.solved
        if solved is None:
            self._slow.start()
            return
        self._slow.stop()
        modes = solved.modes
        drawn = f" Ghosts show the {MOST_GHOSTS} nearest in the list." if len(modes) > MOST_GHOSTS else ""
        self._summary.setText(modes.summary + drawn)
        set_role(self._summary, "" if modes.status is Status.COMPLETE else "warning")
        built = self._built_in(solved)
        self._table.set_rows([_row(solved, line, is_built=line == built) for line in range(len(modes))])
        with QSignalBlocker(self._table):
            self._show_verdicts(solved)
            self._table.setCurrentCell(-1 if solved.current is None else solved.current, 0)

    def _show_verdicts(self, solved: Solved) -> None:
        colours, last = theme.colours, self._table.columnCount() - 1
        clear = colours.muted if solved.hits is None else colours.good
        verdicts: list[tuple[str, str, Pairs]] = [
            (colours.danger if pairs else clear, colours.good if mode.within_limits else colours.danger, pairs)
            for mode, pairs in zip(solved.modes, solved.hits or [()] * len(solved.modes), strict=True)
        ]
        if verdicts != self._verdicts:
            self._verdicts = verdicts
            for line, (of_bodies, of_limits, pairs) in enumerate(verdicts):
                self._table.colour_cell(line, last - 1, of_bodies)
                self._table.colour_cell(line, last, of_limits)
                if cell := self._table.item(line, last - 1):
                    cell.setToolTip(tooltip("\n".join(map(pair_text, pairs))))
