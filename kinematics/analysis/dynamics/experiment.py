"""Experiments: what is done to a machine, and for how long. docs/dynamics.md describes their files."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationError, model_validator

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError, Fault, suggestion
from kinematics.basics.units import SPELLINGS, Units
from kinematics.machine.arguments import spelt
from kinematics.machine.design import MOST_BYTES, Design, located, names_in
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate, Key
from kinematics.model.schema import NotNegative, Number, Switch, Table, Vector
from kinematics.model.sections import FORMAT, Format, PlatformMass
from kinematics.text.disk import read_text, replacing
from kinematics.text.inputs import note_input
from kinematics.text.validation_errors import complaint, refuse_newer
from resources import PRESETS

EXPERIMENTS = PRESETS.with_name("experiments")
ALL = "all"
LAWS = ("control", "pid", "springs", "forces")
PID_GAINS = ("kp", "ki", "kd")
LONGEST = 3600.0


def _word(value: Any) -> str:
    return SPELLINGS.get(word := str(value).lower(), word)


def _by_name(value: Any) -> Any:
    if isinstance(value, list):
        raise ValueError("is a list; give one number for all, or a table by name such as {z = 5}")
    return {name.lower(): item for name, item in value.items()} if isinstance(value, dict) else {ALL: value}


Named = Annotated[Mapping[str, Number], BeforeValidator(_by_name), Field(default_factory=dict)]
NamedSizes = Annotated[Mapping[str, NotNegative], BeforeValidator(_by_name), Field(default_factory=dict)]


def gains_for(settling_time: float, damping: float) -> tuple[float, float]:
    """(kd, kp) for which the error's envelope falls to 5% in the settling time, if the damping is at most 1."""
    time_constant = settling_time * damping / 3
    return 2 * damping / time_constant, 1 / time_constant**2


class Wave(Table):
    """amplitude · sin(frequency · t + phase)"""

    amplitude: Named
    frequency: NotNegative = 10.0  # rad/s
    phase: Named


class Controller(Wave):
    """The target is the wave, about the experiment's pose, or else the path."""

    path: str = ""  # a table of times and poses
    force_limit: NamedSizes
    rated: Switch = False  # drives with no limit here take the design's
    knows_payload: Switch = True
    idle: tuple[str, ...] = ()  # redundant drives that exert no force


class Control(Controller):
    """Computed torque."""

    kd: NotNegative | None = None
    kp: NotNegative | None = None
    settling_time: Annotated[Number, Field(ge=1e-6)] = 0.05
    damping: Annotated[Number, Field(ge=1e-3)] = math.sqrt(0.5)
    model_mass: NotNegative = 1.0  # what the controller believes, over the truth
    model_inertia: NotNegative = 1.0

    @model_validator(mode="after")
    def _gains_are_given_one_way(self) -> Self:
        if (self.kd is None) != (self.kp is None):
            raise Fault("kd" if self.kd is None else "kp", "is missing; kd and kp go together")
        if self.kd is not None and (both := self.model_fields_set & {"settling_time", "damping"}):
            raise Fault(min(both), "would set the gains, but kd and kp are given too; keep one pair")
        return self

    @property
    def gains(self) -> tuple[float, float]:
        if self.kd is None or self.kp is None:
            return gains_for(self.settling_time, self.damping)
        return self.kd, self.kp


class Pid(Controller):
    """A sampled PID controller in each drive. Gains are in SI units. What is not given is worked out."""

    kp: NamedSizes
    ki: NamedSizes
    kd: NamedSizes
    sample_time: Annotated[Number, Field(ge=1e-6, le=LONGEST)] | None = None
    bandwidth: Annotated[Number, Field(ge=1e-3)] = 60.0  # rad/s
    gravity_feedforward: Switch = True


class Springs(Wave):
    """A spring and a damper in each drive. The wave moves each spring's far end."""

    stiffness: NamedSizes
    damping: NamedSizes


class Forces(Wave):
    """Forces without feedback: the wave, added to a constant."""

    constant: Named
    balanced: Switch = True  # also add the forces that hold the machine still at the experiment's pose


class Load(Table):
    force: Vector = (0.0, 0.0, 0.0)
    moment: Vector = (0.0, 0.0, 0.0)


class Experiment(Table):
    """Lengths and angles are as written: in the design's units, unless `angle_unit` says otherwise."""

    format: Format = FORMAT
    name: str = ""
    description: str = ""
    design: str = ""
    changes: Mapping[str, Any] = Field(default_factory=dict)
    angle_unit: Annotated[Literal["deg", "rad"], BeforeValidator(_word)] | None = None
    duration: Annotated[Number, Field(ge=1e-6, le=LONGEST)] = 1.0
    pose: Named
    offset: Named
    rate: Named
    stop_at_limits: Switch = True
    payload: PlatformMass | None = None
    load: Load = Field(default_factory=Load)
    control: Control | None = None
    pid: Pid | None = None
    springs: Springs | None = None
    forces: Forces | None = None

    @model_validator(mode="after")
    def _has_one_law(self) -> Self:
        if sum(getattr(self, law) is not None for law in LAWS) != 1:
            raise ValueError("An experiment needs exactly one of the tables [control], [pid], [springs] and [forces]")
        return self

    @classmethod
    def of(cls, values: Mapping[str, Any], origin: str = "experiment") -> Self:
        """From the tables of a file. Raises `DesignError`."""
        refuse_newer(next((value for key, value in values.items() if key.lower() == "format"), None), FORMAT, origin)
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            raise complaint(error, origin) from None

    @classmethod
    def read(cls, source: str | os.PathLike[str]) -> Self:
        """The experiment in a file or, if there is no such file, the preset of that name."""
        path, name = located(source, EXPERIMENTS, "experiment"), os.fspath(source)
        experiment = cls.of(Design.parse(read_text(path, MOST_BYTES), name).values, name)
        beside = path.parent / experiment.design
        changes: dict[tuple[str, ...], Any] = {("name",): experiment.name or path.stem}
        if beside.suffix:
            changes["design",] = str(beside)
            note_input(beside)  # even if another design is run in its place
        if experiment.path:
            table = path.parent / experiment.path
            changes[experiment.law, "path"] = str(table)
            note_input(table)
        return experiment.edited(changes, name)

    @property
    def law(self) -> str:
        return next(law for law in LAWS if getattr(self, law) is not None)

    @property
    def controller(self) -> Controller | None:
        return self.control or self.pid

    @property
    def path(self) -> str:
        """The table that a controller follows, if any."""
        return self.controller.path if self.controller else ""

    def values(self) -> dict[str, Any]:
        """The tables as they were given, in plain types."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    def edited(self, changes: Mapping[tuple[str, ...], Any], origin: str = "experiment") -> Self:
        """A copy with some values replaced. None removes one. Raises `DesignError`."""
        values = self.values()
        for (*tables, key), value in changes.items():
            parent = values
            for table in tables:
                parent = parent.setdefault(table, {})
            parent[key] = value
            if value is None:
                del parent[key]
        return self.of(values, origin)

    def save(self, path: Path) -> None:
        import tomlkit

        with replacing(path) as file:
            file.write(tomlkit.dumps({"format": FORMAT, **self.values()}).encode())

    def units(self, machine: Machine) -> Units:
        return Units(machine.units.length, self.angle_unit or machine.units.angle)

    def machine(self) -> Machine:
        """The experiment's own design, with its changes."""
        if not self.design:
            raise DesignError(f"{self.name or 'experiment'}: design is missing; name a design file or a preset.")
        design = Design.read(self.design)
        try:
            design = design.edited(dict(_leaves(self.changes)))
        except (TypeError, AttributeError):
            raise DesignError(f"{self.name}: changes has a table where {self.design} has a value.") from None
        return Machine(design)


def experiments() -> list[str]:
    """The names of the experiments that come with Strutwork."""
    return names_in(EXPERIMENTS)


def _leaves(table: Mapping[str, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _leaves(value, (*above, key))
        else:
            yield (*above, key), value


def listed(named: Mapping[str, float], coordinates: Sequence[Coordinate], key: str, missing: float = 0.0) -> Array:
    """One value for each coordinate, as written."""
    names = [coordinate.name for coordinate in coordinates]
    named = {spelt(name, (*names, ALL)): value for name, value in named.items()}
    for name in named:
        if name != ALL and name not in names:
            raise DesignError(f"{key} names {name!r}, which this machine does not have. {suggestion(name, names)}")
    return np.array([named.get(name, named.get(ALL, missing)) for name in names], dtype=float)
