"""The keys of an experiment that the form edits, and what it calls each."""

from typing import NamedTuple

from kinematics.analysis.dynamics.tuning import GAIN_UNITS
from ui.studies.dynamics.named import LAW, Column, Key


class Number(NamedTuple):
    key: Key
    name: str
    suffix: str
    step: float
    meaning: str
    places: int | None = None
    automatic: bool = False  # whether it may be left out, which 0 stands for


class Switch(NamedTuple):
    key: Key
    name: str
    meaning: str


TIMING = (
    Number(("duration",), "Duration", " s", 0.5, "How long the run lasts"),
    Number(("control", "frequency"), "Frequency", " rad/s", 1.0, "The target's angular frequency"),
    Number(("pid", "frequency"), "Frequency", " rad/s", 1.0, "The target's angular frequency"),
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
SAMPLING = (
    Number(
        ("pid", "sample_time"),
        "Sampling time",
        " s",
        0.0005,
        "Each force is held for this long. At 0, it is 1 ms, or less if the machine needs that",
        automatic=True,
    ),
    Number(
        ("pid", "bandwidth"), "Bandwidth", " rad/s", 10.0, "Gains that are not typed are worked out for this at most"
    ),
)

STOPS = Switch(("stop_at_limits",), "Stop at the design's limits", "Otherwise only reach and singularities end a run")
RATED = Switch((LAW, "rated"), "Use the design's force limits", "For each drive that has no limit above")
IDLE = Switch((LAW, "idle"), "Leave redundant drives idle", "Otherwise all the drives share the load (least squares)")
BALANCED = Switch(
    ("forces", "balanced"), "Compensate for gravity", "Add the forces that keep the machine still at its pose"
)
FEEDFORWARD = Switch(
    ("pid", "gravity_feedforward"), "Gravity feed-forward", "Add the forces that hold the machine still at the target"
)
KNOWS_PAYLOAD = Switch(
    (LAW, "knows_payload"),
    "The controller models the payload",
    "Otherwise its model lacks the mass that this experiment adds",
)

_POSE = Column(("pose",), "About", "The centre of the motion. A dash uses the current pose", blank=True)
_OFFSET = Column(("offset",), "Offset", "Initial offset from that pose")
_RATE = Column(("rate",), "Rate /s", "Initial rate")
_WAVE = "amplitude · sin(frequency · t + phase)"
_FORCE = ("N", "N·m")
_TARGET = (
    _POSE,
    _OFFSET,
    Column((LAW, "amplitude"), "Swing", f"The target's amplitude: it moves by {_WAVE}"),
    Column((LAW, "phase"), "Phase\n({angle})", f"The target moves by {_WAVE}"),
)
_LIMIT = Column((LAW, "force_limit"), "Force limit", "A dash means no limit", _FORCE, blank=True)
GAIN_COLUMNS = tuple(
    Column(("pid", key), key, f"The gain on {what}. A dash has it worked out", GAIN_UNITS[key], blank=True)
    for key, what in (("kp", "the error"), ("ki", "the error's integral"), ("kd", "the error's rate"))
)
POSE_COLUMNS = {
    "control": _TARGET,
    "pid": _TARGET,
    "springs": (_POSE, _OFFSET, _RATE),
    "forces": (_POSE, _OFFSET, _RATE),
}
PATH_COLUMNS = (_OFFSET, _RATE)
DRIVE_COLUMNS = {
    "control": (_LIMIT,),
    "pid": (_LIMIT,),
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
