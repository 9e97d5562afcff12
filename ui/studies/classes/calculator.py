"""The spatial and planar mobility formulas, worked out as the counts are typed."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from kinematics.analysis.mobility import formula_text
from kinematics.model.mobility import MOST_COUNT, PAIRS, counted_stages, mobility_verdict
from kinematics.model.structure import Chain
from ui.document import Document
from ui.studies.classes import NAME
from ui.widgets.basics import Choice, button, column, label, row, set_role
from ui.widgets.numbers import NumberBox

_COUNTS = {  # each with its label, its meaning, and its value at first, which makes a 3-RPS tripod
    "links": ("Links", "The number of links, with the ground", 8),
    **{name: (name, f"Joints with {meaning}", {"p5": 6, "p3": 3}.get(name, 0)) for name, meaning in PAIRS.items()},
    "idle": ("Idle", "Rods that can spin between two ball joints", 0),
    "serial": ("Serial", "One-freedom joints in series with the rest", 0),
}
_ONLY_IN_SPACE = ("p3", "p2", "p1")
_LEGEND = (
    "Links include the ground. p5 counts pivots and slides, p4 cardan joints, and p3 ball joints. "
    "Idle counts rods that can spin between balls."
)


def _loops_and_links(stage: Chain) -> tuple[int, int]:
    return sum(stage.joints) - stage.links + 1, stage.links


class Calculator(QWidget):
    title, meaning = "Mobility", "Count a mechanism's freedoms from its links and joints"

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._formula = Choice(
            "Formula", ("Spatial", "Planar or spherical"), "Whether a free link has six freedoms or three"
        )
        self._formula.activated.connect(lambda index: self._change(planar=bool(index)))
        self._boxes: dict[str, NumberBox] = {}
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        for index, (key, (text, meaning, _)) in enumerate(_COUNTS.items()):
            self._boxes[key] = box = NumberBox(f"{text}: {meaning}", places=0)
            box.setRange(2 if key == "links" else 0, MOST_COUNT)
            box.valueChanged.connect(partial(self._count, key))
            for side, widget in enumerate((label(text), box)):
                widget.setToolTip(meaning)
                grid.addWidget(widget, index % 4, 2 * (index // 4) + side)
        self._verdict, self._working = label(role="figure", wrap=True), label(wrap=True)
        self._verdict.setAccessibleName("Mobility")
        legend = label(_LEGEND, "muted", wrap=True)
        fill = button("This machine", "Fill in the links and joints of the open machine", self.run)
        column(self, row(self._formula, fill), grid, self._verdict, self._working, None, legend)

    def run(self) -> None:
        """Enter the machine's largest stage, with the freedoms of the others as serial joints."""
        machine = self._document.machine
        if not machine.family.topology:
            self._document.notify(f"{machine.name} does not list its links and joints. Type them in.")
            return
        *others, main = sorted(machine.family.topology, key=_loops_and_links)
        pairs = dict.fromkeys(PAIRS, 0) | dict(zip(PAIRS, main.joints, strict=False))
        serial = sum(stage.mobility for stage in others)
        self._change(planar=main.space == 3, links=main.links, idle=main.idle, serial=serial, **pairs)

    def show_settings(self) -> None:
        planar = self._document.setting(NAME, "planar", False)
        self._formula.setCurrentIndex(int(planar))
        counts = {}
        for key, box in self._boxes.items():
            box.setEnabled(not (planar and key in _ONLY_IN_SPACE))
            count = self._document.setting(NAME, key, _COUNTS[key][2]) if box.isEnabled() else 0
            box.show_value(min(max(count, 0), MOST_COUNT))
            counts[key] = round(box.value())
        links, idle, serial = (counts.pop(key) for key in ("links", "idle", "serial"))
        try:
            stages = counted_stages(links, counts, planar=planar, idle=idle, serial=serial)
        except ValueError as error:
            stages, verdict = (), str(error)
        else:
            verdict = mobility_verdict(stages)
        self._verdict.setText(verdict)
        set_role(self._verdict, "figure" if stages else "warning")
        self._working.setText("\n".join(f"{stage.name}: {formula_text(stage)}" for stage in stages))

    def _count(self, key: str, value: float) -> None:
        self._change(**{key: round(value)})

    def _change(self, **settings: int) -> None:
        self._document.configure(NAME, **settings)
        self.show_settings()
