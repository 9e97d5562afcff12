"""A model that has been read, and the steps from it to a design."""

import textwrap
from pathlib import Path
from typing import NamedTuple

import mujoco
import numpy as np

from kinematics.basics.errors import DesignError, Fault, suggestion
from kinematics.exchange.mjcf_import.actuators import Actuators
from kinematics.exchange.mjcf_import.assembling import Assembler, Position
from kinematics.exchange.mjcf_import.balls import add_cones, join_balls
from kinematics.exchange.mjcf_import.belts import join_belts
from kinematics.exchange.mjcf_import.compiling import compiled, label_of, name_of
from kinematics.exchange.mjcf_import.compound_joints import join_pairs
from kinematics.exchange.mjcf_import.constraints import Constraints, body_frame, site_frame
from kinematics.exchange.mjcf_import.freedoms import settle_freedoms
from kinematics.exchange.mjcf_import.graph import Graph
from kinematics.exchange.mjcf_import.over_constraint import make_exact
from kinematics.exchange.mjcf_import.planes import flatten_planar_loops, join_doubled_joints
from kinematics.exchange.mjcf_import.pruning import busiest_body, fix_side_branches
from kinematics.exchange.mjcf_import.reading import Reading
from kinematics.exchange.mjcf_import.result import Imported
from kinematics.exchange.mjcf_import.rods import join_rods, join_telescopic_rods
from kinematics.exchange.mjcf_import.tables import design_values
from kinematics.exchange.mjcf_import.wording import Notes, some
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.model.structure import BASE, FIXED_FRAME, Frame
from kinematics.text.toml import rewritten

_USUAL_OUTPUT = "platform"
_UNNAMED = "MuJoCo Model"  # what MuJoCo calls a model that has no name
_MOST_JOINTS = 400  # with the constraints: twice a design's limit, since many are merged
_LARGEST = 1e12  # of any of the following, in SI units
_NUMBERS = """body_pos body_quat body_ipos body_iquat body_mass body_inertia jnt_pos jnt_axis qpos0 key_qpos site_pos
    site_quat eq_data dof_armature dof_damping dof_frictionloss actuator_gear"""


class Output(NamedTuple):
    kind: str  # "body" or "site"
    body: int
    frame: Frame  # in that body


class Source:
    """`outputs` are the moving bodies and their sites, by name. Raises `DesignError`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._model, self._unread = compiled(path)
        self._check()
        self._left_out = Notes()
        self._actuators = Actuators(self._model, self._left_out)
        self._constraints = Constraints(self._model, self._actuators, self._left_out)
        self._every_output = self._named_frames()
        still = 0, *self._constraints.floating
        moving = self._every_output.items()
        self.outputs = {name: each.kind for name, each in moving if self._model.body_weldid[each.body] not in still}
        if not self.outputs:
            raise DesignError(f"{path}: the model has no joints, so nothing in it moves. Is it a part of another file?")

    def _check(self) -> None:
        model = self._model
        if (count := model.njnt + model.neq + model.ntendon) > _MOST_JOINTS:
            raise DesignError(
                f"{self._path}: has {count} joints, constraints and tendons; the limit is {_MOST_JOINTS}."
            )
        numbers = [model.opt.gravity, *(getattr(model, field) for field in _NUMBERS.split())]
        if not all((np.abs(each) < _LARGEST).all() for each in numbers) or np.isnan(model.jnt_range).any():
            raise DesignError(f"{self._path}: the model holds a number that is not finite, or is far too large.")

    def _named_frames(self) -> dict[str, Output]:
        """A site takes the name from a body that it is fixed to, and `platform` from any. That is then `body:NAME`."""
        model = self._model
        found = {label_of(model, "body", body): Output("body", body, FIXED_FRAME) for body in range(model.nbody)}
        for site, body in enumerate(model.site_bodyid.tolist()):
            name = name_of(model, "site", site)
            if namesake := found.get(name):
                together = model.body_weldid[namesake.body] == model.body_weldid[body]
                if together or (name == _USUAL_OUTPUT and model.body_weldid[body]):
                    found[f"body:{name}"] = namesake
                else:
                    name = f"site:{name}"
            if name:
                found[name] = Output("site", body, site_frame(model, site))
        return found

    def imported(self, output: str | None = None) -> Imported:
        """From the first position that gives a machine. If none does, the error is that of the first."""
        name = self._spelt(_USUAL_OUTPUT if output is None else output)
        if output is not None and name is None:
            choices = suggestion(output, self.outputs)
            cause = "is fixed" if output in self._every_output else "is no body or site of the model"
            raise DesignError(f"{self._path}: the output {output!r} {cause}. {choices}")
        assembler, causes = Assembler(self._model, self._constraints, self._actuators), []
        try:
            for position in assembler.positions():
                try:
                    return self._imported_at(position, assembler.size, name, chosen=output is None)
                except Fault as fault:
                    causes.append(f"{fault.key} {fault}")
                except DesignError as error:
                    causes.append(str(error).removeprefix(f"{self._path}: "))
        except ValueError as error:
            causes.append(str(error))
        cause = causes[0].replace("geometry ", "the mechanism ", 1) if causes[0].startswith("geometry ") else causes[0]
        raise DesignError(f"{self._path}: {cause}")

    def _spelt(self, name: str) -> str | None:
        return (
            name if name in self.outputs else next((own for own in self.outputs if own.lower() == name.lower()), None)
        )

    def _imported_at(self, position: Position, size: float, name: str | None, *, chosen: bool) -> Imported:
        reason = "" if not chosen else ", by its name" if name else ", where most loops meet"
        if name is None:
            name = self._busiest(position, size)
            reason = (
                reason if self._constraints.closures or self._actuators.of_tendon else ", the furthest from the base"
            )
        output, reading = self._every_output[name], self._reading(position, size)
        graph = reading.graph
        graph.output = graph.now(reading.names[output.body])
        graph.frame = body_frame(position.data, output.body).then(output.frame)
        _simplify(graph, name)
        model = self._model
        weightless = model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_GRAVITY.value
        values = design_values(graph, self._name(), model.opt.gravity * (not weightless))
        others = self._other_frames(output) if chosen else ""
        choice = f"The output is the {output.kind} {name.removeprefix(f'{output.kind}:')}{reason}.{others}"
        notes = (choice, *position.notes, *graph.notes.sentences())
        left_out = (*graph.left_out.sentences(), *self._left_out.sentences(), *self._unread)
        text = _heading(self._path, notes, left_out) + rewritten("", values)
        return Imported(Machine(Design.parse(text, str(self._path))), name, notes, left_out)

    def _other_frames(self, output: Output) -> str:
        """A body's own frame is often askew, where one of its sites is not."""
        closing = [each.position for closure in self._constraints.closures for each in closure.frames]
        sites = [
            name
            for name, each in self._every_output.items()
            if (each.kind, each.body) == ("site", output.body) and output.kind == "body"
            if not any(np.array_equal(each.frame.position, point) for point in closing)
        ]
        return f" Its sites can be chosen too: {some(sites)}." if sites else ""

    def _reading(self, position: Position, size: float) -> Reading:
        return Reading(self._model, position.data, size, self._constraints, self._actuators)

    def _busiest(self, position: Position, size: float) -> str:
        """Rods and the insides of ball joints are not in the running."""
        reading = self._reading(position, size)
        for step in (join_doubled_joints, join_balls, join_rods):
            step(reading.graph)
        labels = {own: label_of(self._model, "body", body) for body, own in enumerate(reading.names)}
        body = busiest_body(reading.graph, list(labels))
        if body == BASE:
            return next(iter(self.outputs))
        return f"body:{labels[body]}" if f"body:{labels[body]}" in self.outputs else labels[body]

    def _name(self) -> str:
        name = bytes(self._model.names).partition(b"\0")[0].decode(errors="replace")
        return "".join(filter(str.isprintable, self._path.stem if name in ("", _UNNAMED) else name))


def _simplify(graph: Graph, output: str) -> None:
    def check_output() -> None:
        if graph.output not in graph.bodies[1:]:
            raise DesignError(f"the output {output!r} is fixed, or no actuator moves it. Choose another.")

    join_doubled_joints(graph)
    check_output()
    fix_side_branches(graph)
    resisting = {name: graph.traits[name] for name in graph.joints}
    join_belts(graph)
    flatten_planar_loops(graph)
    join_balls(graph)
    make_exact(graph)
    add_cones(graph)
    settle_freedoms(graph)
    check_output()
    fix_side_branches(graph)
    join_rods(graph)
    moving = {each.name for each in graph.connections}
    sprung = (name for name, traits in resisting.items() if traits.stiffness and name in moving)
    graph.left_out.add("The springs of {}.", *sprung)
    drives = {each.name for each in graph.connections if each.drive}
    if any(each.armature or each.damping or each.friction for name, each in resisting.items() if name not in drives):
        graph.left_out.add("The armature, damping and friction of the passive joints.")
    join_telescopic_rods(graph)
    join_pairs(graph)


def _heading(path: Path, notes: tuple[str, ...], left_out: tuple[str, ...]) -> str:
    """As comments, so that they stay with the file."""
    source = "".join(filter(str.isprintable, path.name))
    sentences = f"From the MJCF model {source}.", *notes, *(f"Left out: {each}" for each in left_out)
    wrapper = textwrap.TextWrapper(118, "# ", "#   ", break_on_hyphens=False)
    return "".join(f"{wrapper.fill(sentence)}\n" for sentence in sentences) + "\n"
