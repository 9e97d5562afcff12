"""Choosing, editing and running an experiment."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt

from kinematics import DesignError
from kinematics.analysis.assumptions import simulation_note
from kinematics.analysis.dynamics.examples import example
from kinematics.analysis.dynamics.experiment import ALL, LAWS, Experiment, experiments
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.dynamics.simulation import simulate
from ui import dialogs
from ui.document import Document
from ui.studies import StudyPanel
from ui.studies.dynamics.form import ExperimentForm
from ui.studies.dynamics.named import Key
from ui.studies.dynamics.outcome import Outcome
from ui.studies.dynamics.plots import NAME
from ui.widgets.basics import Choice, button, column, label, row, tooltip
from ui.widgets.payload_line import PayloadLine
from ui.widgets.stopping import CancelOrClear

_LAW_TITLES = ("Computed torque", "PID in each drive", "Springs in the drives", "Given forces")
_SHARED = ("payload", "load", "stop_at_limits")  # what stays when the law is changed, besides the pose
_FILES = "Experiments (*.toml)"


def _as_settings(experiment: Experiment) -> dict[str, Any]:
    return {"law": experiment.law, experiment.law: experiment.values()}


class DynamicsPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._presets = [Experiment.read(name) for name in experiments()]
        names = (preset.name for preset in self._presets)
        self._preset = Choice("Preset experiment", names, "Open a published experiment on its own machine, and run it")
        self._preset.setPlaceholderText("Run a preset experiment…")
        for index, preset in enumerate(self._presets):
            self._preset.setItemData(index, tooltip(preset.description), Qt.ItemDataRole.ToolTipRole)
        self._preset.activated.connect(lambda index: self._open(self._presets[index]))
        self._law = Choice("What drives it", _LAW_TITLES, "Where the drives' forces come from")
        self._law.activated.connect(lambda index: self._choose_law(LAWS[index]))
        outcome = Outcome(document, self)
        self.plots, self._playback = outcome.plots, outcome.playback
        self._form = ExperimentForm(PayloadLine(document))
        self._form.edited.connect(self._edit)
        self._form.refused.connect(self._refuse)
        run = button("Run", "Simulate the motion under the drives' forces", self.run, primary=True)
        files = row(
            label("Experiment file"),
            button("Open…", "Open an experiment file, and run it", self._open_file),
            button("Save…", "Save these settings as an experiment file", self._save_file),
        )
        self._note = label(role="muted", wrap=True)
        column(
            self,
            self._preset,
            row(self._law, run, CancelOrClear(document, NAME)),
            self._note,
            self._form,
            files,
            outcome,
            None,
        )
        document.machine_changed.connect(self.show_settings)
        self.show_settings()

    def run(self) -> None:
        experiment, start = self._experiment, self.document.configuration
        self.document.remember(NAME, **_as_settings(experiment))
        self.document.notify("")  # of a run that was refused or stopped
        self.document.jobs.start(
            NAME, lambda job: simulate(experiment, start, progress=job.progress), self._finished, "Simulating"
        )

    def _finished(self, result: Simulation) -> None:
        self.document.set_result(NAME, result)
        self.plots_wanted.emit()
        if result.stop:
            if self.isVisible():
                self._playback.seek(float(result.time[-1]))
            self.document.notify(result.summary, legs=() if result.stop.leg is None else (result.stop.leg,))
        else:
            self._playback.play()

    # The experiment. The settings hold one for each law, so that none is lost by a look at another.

    def _stored(self, law: str) -> Experiment:
        try:
            return Experiment.of(self.document.setting(NAME, law, {}))
        except DesignError:
            return Experiment.of(example(self.document.machine, law))

    def _keep(self, experiment: Experiment) -> None:
        self.document.configure(NAME, **_as_settings(experiment))
        self.show_settings()

    def show_settings(self) -> None:
        machine, law = self.document.machine, self.document.setting(NAME, "law", LAWS[0])
        self._note.setText(simulation_note(machine))
        self._experiment = self._stored(law if law in LAWS else LAWS[0])
        try:
            self._form.show_experiment(self._experiment, machine)
        except DesignError:  # an edit of the design took one of its coordinates away
            self._experiment = Experiment.of(example(machine, self._experiment.law))
            self._form.show_experiment(self._experiment, machine)
        self._law.setCurrentIndex(LAWS.index(self._experiment.law))
        self._preset.setCurrentIndex(self._preset.findText(self._experiment.name))

    def _choose_law(self, law: str) -> None:
        values, other = self._experiment.values(), self._stored(law)
        shared = ("pose", *_SHARED) if other.angle_unit == self._experiment.angle_unit else _SHARED
        self._keep(other.edited({(key,): values.get(key) for key in shared}))

    def _edit(self, changes: Mapping[Key, Any]) -> None:
        try:
            self._keep(self._experiment.edited({**changes, ("name",): None, ("description",): None}, "Dynamics"))
        except DesignError as error:
            self._refuse(str(error))

    def _refuse(self, message: str) -> None:
        self.show_settings()
        self.document.notify(message)

    def _open(self, experiment: Experiment) -> None:
        """Raises `DesignError` if the experiment does not suit its machine."""
        document = self.document
        if experiment.design:
            machine = experiment.machine()
            if machine.design != document.machine.design:
                document.open_requested.emit(machine)
            if machine.design != document.machine.design:  # the user kept the open work
                self.show_settings()
                return
            document.set_result(NAME, None)
            if document.configuration is not document.machine.home:
                document.go_to(document.machine.home, "Home")
        self._form.show_experiment(experiment, document.machine)
        self._keep(experiment.edited({("design",): None, ("changes",): None}))
        self.run()

    def _open_file(self) -> None:
        if path := dialogs.choose_file(self, "Open an experiment", _FILES):
            try:
                self._open(Experiment.read(path))
            except DesignError as error:
                self.show_settings()
                dialogs.report(self, "The experiment could not be opened.", error)

    def _save_file(self) -> None:
        """With the machine's present pose filled in, which a file would otherwise take to be home."""
        start = self.document.configuration
        family, units = start.machine.family, self._experiment.units(start.machine)
        here = {c.name: value / units.scale(c.kind) for c, value in zip(family.pose, start.pose.tolist(), strict=True)}
        experiment = self._experiment
        if ALL not in experiment.pose:
            experiment = experiment.edited({("pose",): {**here, **experiment.pose}})
        dialogs.save_file(self, "Save the experiment", experiment.name or "experiment", _FILES, experiment.save)


PANEL = DynamicsPanel
