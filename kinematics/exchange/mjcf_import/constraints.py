"""A model's equality constraints, and which of its free bodies they leave floating."""

from typing import Literal, NamedTuple

import mujoco
import numpy as np

from kinematics.basics.arrays import Array, Rotations
from kinematics.exchange.mjcf_import.actuators import BALL, FREE, HINGE, SLIDE, Actuators, tendon_sites
from kinematics.exchange.mjcf_import.compiling import Data, Model, label_of, name_of
from kinematics.exchange.mjcf_import.wording import Notes
from kinematics.model.structure import Frame

_TAUT = 0.01  # a tendon whose range is a smaller share of its length stands for a rod


class Closure(NamedTuple):
    """Two frames, each fixed in a body, that meet in a point, coincide, or stay a rod's length apart."""

    name: str
    kind: Literal["connect", "weld", "rod"]
    bodies: tuple[int, int]
    frames: tuple[Frame, Frame]
    length: float = 0.0

    def ends(self, data: Data) -> list[Frame]:
        return [body_frame(data, body).then(frame) for body, frame in zip(self.bodies, self.frames, strict=True)]


class Constraints:
    def __init__(self, model: Model, actuators: Actuators, left_out: Notes) -> None:
        self._model, self._actuators, self._left_out = model, actuators, left_out
        self.closures: list[Closure] = []
        self.locked: dict[int, float] = {}  # the joints that are held, with their positions
        self.rod_tendons: set[int] = set()
        for index in range(model.neq):
            self._read_equality(index)
        for tendon in range(model.ntendon):
            low, high = model.tendon_range[tendon]
            if model.tendon_limited[tendon] and high - low < _TAUT * high and self._may_be_rod(tendon):
                self._add_rod(tendon, (low + high) / 2)
        self.free = [body for body in range(1, model.nbody) if self._is_free(body)]
        self.floating = self._floating_bases()

    def _read_equality(self, index: int) -> None:
        model = self._model
        kind = mujoco.mjtEq(model.eq_type[index]).name.removeprefix("mjEQ_").lower()
        name = name_of(model, "equality", index) or f"{kind}{index + 1}"
        first, second, numbers = int(model.eq_obj1id[index]), int(model.eq_obj2id[index]), model.eq_data[index]
        alone = second < 0 or not numbers[1:5].any()
        if not model.eq_active0[index]:
            self._left_out.add("Constraints that are not active: {}.", name)
        elif kind in ("connect", "weld"):
            closure = _closure(model, index, name, welds=kind == "weld")
            if (model.body_mocapid[model.body_rootid[list(closure.bodies)]] >= 0).any() and self._drags(closure):
                self._left_out.add("Constraints that drag the machine after a mocap body: {}.", name)
            else:
                self.closures.append(closure)
        elif kind == "joint" and alone:
            self.locked[first] = model.qpos0[model.jnt_qposadr[first]] + numbers[0]
        elif kind == "tendon" and alone and self._may_be_rod(first):
            self._add_rod(first, model.tendon_length0[first] + numbers[0])
        else:
            coupled = " to ".join(label_of(model, kind, each) for each in (first, second) if each >= 0)
            self._left_out.add("Couplings, for which a design has no gears or belts: {}.", coupled)

    def _drags(self, closure: Closure) -> bool:
        """A mocap body that carries no joints is a target, and not the machine's base."""
        model = self._model
        roots = [root for root in model.body_rootid[list(closure.bodies)] if model.body_mocapid[root] >= 0]
        return not np.isin(model.body_rootid[model.jnt_bodyid], roots).any()

    def _may_be_rod(self, tendon: int) -> bool:
        return tendon not in (*self._actuators.of_tendon, *self.rod_tendons) and bool(tendon_sites(self._model, tendon))

    def _add_rod(self, tendon: int, length: float) -> None:
        bodies, frames = _sites(self._model, *tendon_sites(self._model, tendon))
        self.closures.append(Closure(label_of(self._model, "tendon", tendon), "rod", bodies, frames, length))
        self.rod_tendons.add(tendon)

    def _is_free(self, body: int) -> bool:
        """By a free joint, or by passive joints that amount to one."""
        model, joints = self._model, joints_of(self._model, body)
        kinds = model.jnt_type[joints].tolist()
        if any(joint in self._actuators.of_joint or joint in self.locked for joint in joints):
            return False
        return FREE in kinds or (kinds.count(SLIDE) == 3 and (BALL in kinds or kinds.count(HINGE) == 3))

    def _floating_bases(self) -> list[int]:
        """One free body of each group that nothing ties to the world: that which carries most drives, or most mass."""
        model = self._model
        root = np.zeros(model.nbody, dtype=int)
        for body in range(1, model.nbody):
            root[body] = body if body in self.free else root[model.body_parentid[body]]
        tendons = [model.site_bodyid[tendon_sites(model, tendon)] for tendon in self._actuators.of_tendon]
        group = root.copy()
        for first, second in (*(closure.bodies for closure in self.closures), *tendons):
            group[group == group[first]] = group[second]
        driven = root[[*model.jnt_bodyid[list(self._actuators.of_joint)], *(ends[0] for ends in tendons)]].tolist()
        ranked = sorted(self.free, key=lambda body: (driven.count(body), model.body_subtreemass[body], -body))
        return sorted({group[body]: body for body in ranked if group[body] != group[0]}.values())


def joints_of(model: Model, body: int) -> list[int]:
    return list(range(model.body_jntadr[body], model.body_jntadr[body] + model.body_jntnum[body]))


def body_frame(data: Data, body: int) -> Frame:
    return Frame(data.xpos[body].copy(), data.xmat[body].reshape(3, 3).copy())


def rotation_of(quaternion: Array) -> Rotations:
    matrix = np.empty(9)
    mujoco.mju_quat2Mat(matrix, quaternion / np.linalg.norm(quaternion))
    return matrix.reshape(3, 3)


def site_frame(model: Model, site: int) -> Frame:
    """In its body."""
    return Frame(model.site_pos[site], rotation_of(model.site_quat[site]))


def _sites(model: Model, first: int, second: int) -> tuple[tuple[int, int], tuple[Frame, Frame]]:
    bodies = int(model.site_bodyid[first]), int(model.site_bodyid[second])
    return bodies, (site_frame(model, first), site_frame(model, second))


def _closure(model: Model, index: int, name: str, *, welds: bool) -> Closure:
    first, second, numbers = int(model.eq_obj1id[index]), int(model.eq_obj2id[index]), model.eq_data[index]
    torque_scale = numbers[10]
    kind: Literal["connect", "weld"] = "weld" if welds and torque_scale else "connect"
    if model.eq_objtype[index] == mujoco.mjtObj.mjOBJ_SITE.value:
        return Closure(name, kind, *_sites(model, first, second))
    if welds:  # whose anchors come in the other order
        frames = Frame(numbers[3:6], rotation_of(numbers[6:10])), Frame(numbers[:3], np.eye(3))
    else:
        frames = Frame(numbers[:3], np.eye(3)), Frame(numbers[3:6], np.eye(3))
    return Closure(name, kind, (first, second), frames)
