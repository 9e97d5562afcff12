"""Velocity, statics and mobility at the present configuration. All of it follows the machine as it moves."""

from kinematics import Machine
from kinematics.analysis.assumptions import holding_friction
from kinematics.analysis.forces import force_unit
from kinematics.analysis.mobility import Mobility, formula_text
from kinematics.analysis.velocity import LOAD, TWIST, Velocity
from ui.document import Document
from ui.studies._live_panel import LivePanel
from ui.studies.velocity import NAME
from ui.studies.velocity.reading import Question, Reading, modest_rates
from ui.studies.velocity.tables import Figures
from ui.widgets.basics import Choice, column, form, label, row, set_role
from ui.widgets.coordinate_fields import CoordinateFields
from ui.widgets.live import work_out
from ui.widgets.payload_line import PayloadLine

_GIVEN = {"pose": "Pose rates (inverse)", "twist": "Twist (inverse)", "drives": "Drive rates (forward)"}
_NO_BREAK = "\N{NO-BREAK SPACE}"


class VelocityPanel(LivePanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, NAME)
        self._velocity: Velocity | None = None
        self._given = Choice("Given", meaning="The rates that you type; the others follow")
        self._given.activated.connect(self._choose_given)
        self._spare = Choice("Spare drives", meaning="Hold some spare drives still, or let all share the motion")
        self._spare.activated.connect(lambda _: self._set(hold=self._held()))
        self._form = form(("Given", self._given), ("Spare", self._spare))
        self._rates = CoordinateFields("Rate of")
        self._rates.edited.connect(lambda rates: self._set(rates=rates))
        self._load, self._weight = self._load_fields()
        self._fastest, self._strongest = label(role="figure", wrap=True), label(role="figure", wrap=True)
        self._mobility, self._freedoms = label(role="heading", wrap=True), label(wrap=True)
        self._formula, self._friction = label(role="muted", wrap=True), label(role="muted", wrap=True)
        for text, name in (
            (self._fastest, "Motion"),
            (self._strongest, "Greatest force"),
            (self._friction, "Friction at rest"),
            (self._mobility, "Mobility"),
            (self._formula, "Mobility by formula"),
            (self._freedoms, "Mobility by rank"),
        ):
            text.setAccessibleName(name)
        self._formula.setToolTip("Grübler's count: the freedoms of the moving links, less those that the joints remove")
        column(
            self,
            self._form,
            self._rates,
            row(label("Load on the platform", "heading"), None, self._weight),
            self._load,
            PayloadLine(document),
            self._fastest,
            self._strongest,
            self._friction,
            self._mobility,
            self._freedoms,
            self._formula,
            None,
        ).setSpacing(4)
        self.plots = self._figures = Figures()
        self._figures.view_chosen.connect(self._choose_view)

    def _choose_view(self, view: str) -> None:
        self.document.remember(NAME, table=view)
        self._live.now()

    def _choose_given(self, index: int) -> None:
        """The fields start from the motion on show, so that only its form changes."""
        machine, given, rates = self.document.machine, self._given.itemData(index), {}
        if velocity := self._velocity:
            coordinates, values = {
                "pose": (machine.family.pose, velocity.pose_rate),
                "twist": (TWIST, velocity.twist),
                "drives": (machine.family.drives, velocity.q_rate),
            }[given]
            written = values / machine.units.scales(coordinates)
            rates = {each.name: float(f"{value:.8g}") for each, value in zip(coordinates, written, strict=True)}
        self._set(given=given, rates=rates)

    def _refresh(self) -> None:
        c, setting = self.document.configuration, self.document.setting
        self._given.offer(_GIVEN, setting(NAME, "given", ""))
        given = self._given.currentData()
        self._show_spare()
        self._form.setRowVisible(self._spare, bool(c.machine.family.spares) and given != "drives")
        spec = c.machine.spec
        self._weight.setVisible(bool(spec.platform_mass or spec.mass or spec.load))
        self._weight.setChecked(setting(NAME, "weight", True))
        question = Question(
            given,
            setting(NAME, "rates", modest_rates(c.machine)),
            self._held(),
            setting(NAME, "load", {}),
            self._weight.isChecked(),
            self._figures.choose(setting(NAME, "table", "")),
        )
        work_out(self.document, NAME, lambda: Reading(c, question), self._show)

    def _show(self, reading: Reading) -> None:
        machine, self._velocity = reading.machine, reading.velocity
        suffixes = [f"{machine.units.suffix(each.kind)}/s" for each in reading.coordinates]
        self._rates.show_values(reading.coordinates, suffixes, reading.rates)
        self._load.show_values(LOAD, [f" {force_unit(each)}" for each in LOAD], reading.load)
        for line, verdict in ((self._fastest, reading.fastest), (self._strongest, reading.strongest)):
            line.setText(verdict.text)
            set_role(line, verdict.role)
        self._friction.setText(holding_friction(machine))
        self._friction.setVisible(bool(self._friction.text()))
        self._figures.show_reading(reading)
        self._show_mobility(machine, reading.mobility)
        self.document.set_layer(NAME, reading.arrows)

    def _show_mobility(self, machine: Machine, found: Mobility) -> None:
        by_formula = "" if found.formula is None else f"{found.formula} by formula, "
        self._mobility.setText(f"Mobility: {by_formula}{found.mechanism} by rank")
        self._freedoms.setText(found.summary)
        lines = (f"{each.name}: {formula_text(each).replace(' ', _NO_BREAK)}" for each in machine.family.topology)
        self._formula.setText("\n".join(lines))

    def _show_spare(self) -> None:
        """Offer the ways to use the spare drives, each by the names of those that it holds."""
        c = self.document.configuration
        family, ways = c.machine.family, {}
        for held in (c.held, *zip(*family.spares, strict=False)):
            drives = [family.drives[index] for index in held]
            ways[" ".join(each.name for each in drives)] = "Hold " + ", ".join(each.symbol for each in drives)
        ways[""] = "All move (least squares)"
        chosen = self.document.setting(NAME, "hold", None)
        self._spare.offer(ways, " ".join(map(str, chosen)) if isinstance(chosen, list) else None)

    def _held(self) -> list[str]:
        return str(self._spare.currentData()).split()


PANEL = VelocityPanel
