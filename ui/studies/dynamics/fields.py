"""The keys of an experiment that the form edits, and what it calls each."""

from typing import NamedTuple

from ui.studies.dynamics.named import Column, Key


class Number(NamedTuple):
    key: Key
    name: str
    suffix: str
    step: float
    meaning: str
    places: int | None = None


class Switch(NamedTuple):
    key: Key
    name: str
    meaning: str


TIMING = (
    Number(("duration",), "Duration", " s", 0.5, "How long the run lasts"),
    Number(("control", "frequency"), "Frequency", " rad/s", 1.0, "The target's angular frequency"),
    Number(("springs", "frequency"), "Frequency", " rad/s", 1.0, "The excitation's angular frequency"),
    Number(("forces", "frequency"), "Frequency", " rad/s", 1.0, "The sinusoidal forces' angular frequency"),
)
RESPONSE = (
    Number(("control", "settling_time"), "Settling time", " s", 0.01, "Time for an error to fall to 5%"),
    Number(("control", "damping"), "Damping ratio", "", 0.1, "1 is critical damping: the fastest with no overshoot", 3),
)
GAINS = (
    Number(("control", "kd"), "Rate gain kd", " 1/s", 10.0, "Commanded acceleration per unit of rate error"),
    Number(("control", "kp"), "Position gain kp", " 1/s²", 500.0, "Commanded acceleration per unit of position error"),
)
MODEL = (
    Number(("control", "model_mass"), "Model's mass", " × true", 0.1, "The mass in the controller's model"),
    Number(("control", "model_inertia"), "Model's inertia", " × true", 0.1, "The inertia in the controller's model"),
)

STOPS = Switch(("stop_at_limits",), "Stop at the design's limits", "Otherwise only reach and singularities end a run")
RATED = Switch(("control", "rated"), "Use the design's force limits", "For each drive that has no limit above")
IDLE = Switch(
    ("control", "idle"), "Leave redundant drives idle", "Otherwise all the drives share the load (least squares)"
)
BALANCED = Switch(
    ("forces", "balanced"), "Compensate for gravity", "Add the forces that keep the machine still at its pose"
)
KNOWS_PAYLOAD = Switch(
    ("control", "knows_payload"),
    "The controller models the payload",
    "Otherwise its model lacks the mass that this experiment adds",
)

_POSE = Column(("pose",), "About", "The centre of the motion. A dash uses the current pose", blank=True)
_OFFSET = Column(("offset",), "Offset", "Initial offset from that pose")
_RATE = Column(("rate",), "Rate /s", "Initial rate")
_WAVE = "amplitude · sin(frequency · t + phase)"
_FORCE = ("N", "N·m")
POSE_COLUMNS = {
    "control": (
        _POSE,
        _OFFSET,
        Column(("control", "amplitude"), "Swing", f"The target's amplitude: it moves by {_WAVE}"),
        Column(("control", "phase"), "Phase\n({angle})", f"The target moves by {_WAVE}"),
    ),
    "springs": (_POSE, _OFFSET, _RATE),
    "forces": (_POSE, _OFFSET, _RATE),
}
PATH_COLUMNS = (_OFFSET, _RATE)
DRIVE_COLUMNS = {
    "control": (Column(("control", "force_limit"), "Force limit", "A dash means no limit", _FORCE, blank=True),),
    "springs": (
        Column(("springs", "stiffness"), "Spring", "The spring's stiffness", ("N/m", "N·m/rad")),
        Column(("springs", "damping"), "Damper", "A viscous damper beside the spring", ("N·s/m", "N·m·s/rad")),
        Column(
            ("springs", "amplitude"),
            "Shake",
            f"For forced vibration, the spring's far end moves by {_WAVE}",
            ("{length}", "{angle}"),
        ),
    ),
    "forces": (
        Column(("forces", "constant"), "Constant", "A steady force, towards increasing drive value", _FORCE),
        Column(("forces", "amplitude"), "Swing", f"The amplitude of a force of {_WAVE}", _FORCE),
        Column(("forces", "phase"), "Phase\n({angle})", f"The force is {_WAVE}"),
    ),
}
