"""What a model's actuators drive."""

from typing import NamedTuple

import mujoco
import numpy as np

from kinematics.exchange.mjcf_import.compiling import Model, label_of
from kinematics.exchange.mjcf_import.wording import Notes
from kinematics.model.structure import UNLIMITED, Range

HINGE, SLIDE, BALL, FREE = (
    int(getattr(mujoco.mjtJoint, f"mjJNT_{kind}")) for kind in ("HINGE", "SLIDE", "BALL", "FREE")
)
_ON_JOINT = int(mujoco.mjtTrn.mjTRN_JOINT), int(mujoco.mjtTrn.mjTRN_JOINTINPARENT)


class Actuator(NamedTuple):
    """As seen at its joint, or along its tendon."""

    name: str
    order: int
    forces: Range
    targets: Range  # the positions that a servo can be sent to
    armature: float
    damping: float


class Actuators:
    """Several actuators on one joint, such as a position and a velocity servo, are one drive."""

    def __init__(self, model: Model, left_out: Notes) -> None:
        self.of_joint: dict[int, Actuator] = {}
        self.of_tendon: dict[int, Actuator] = {}
        self.geared: set[int] = set()  # the joints that an actuator moves together, through a fixed tendon
        for index, (kind, target) in enumerate(zip(model.actuator_trntype, model.actuator_trnid[:, 0], strict=True)):
            on_tendon = kind == mujoco.mjtTrn.mjTRN_TENDON.value
            shares = _joint_shares(model, target) if on_tendon else {target: 1.0} if kind in _ON_JOINT else {}
            shares = {joint: share for joint, share in shares.items() if model.jnt_type[joint] in (HINGE, SLIDE)}
            if on_tendon and tendon_sites(model, target):
                _add(self.of_tendon, int(target), _actuator(model, index, 1.0))
            elif len(shares) == 1:
                _add(self.of_joint, int(*shares), _actuator(model, index, *shares.values()))
            else:
                self.geared |= set(shares)
                cause = "a drive is one hinge, one slide or a straight tendon between two sites"
                left_out.add(f"Actuators {{}}: {cause}.", label_of(model, "actuator", index))


def tendon_sites(model: Model, tendon: int) -> list[int]:
    """Those of a straight tendon; none for any other."""
    path = _path(model, tendon)
    straight = model.tendon_num[tendon] == 2 and (model.wrap_type[path] == mujoco.mjtWrap.mjWRAP_SITE.value).all()
    return model.wrap_objid[path].tolist() if straight else []


def _path(model: Model, tendon: int) -> slice:
    return slice(model.tendon_adr[tendon], model.tendon_adr[tendon] + model.tendon_num[tendon])


def _joint_shares(model: Model, tendon: int) -> dict[int, float]:
    path = _path(model, tendon)
    steps = zip(model.wrap_type[path], model.wrap_objid[path], model.wrap_prm[path], strict=True)
    return {int(joint): share for kind, joint, share in steps if kind == mujoco.mjtWrap.mjWRAP_JOINT.value and share}


def _add(found: dict[int, Actuator], target: int, new: Actuator) -> None:
    if old := found.get(target):
        new = old._replace(
            forces=(old.forces[0] + new.forces[0], old.forces[1] + new.forces[1]),
            targets=overlap(old.targets, new.targets),
            armature=old.armature + new.armature,
            damping=old.damping + new.damping,
        )
    found[target] = new


def _actuator(model: Model, index: int, share: float) -> Actuator:
    control, out = model.actuator_ctrladr[index], model.actuator_outadr[index]
    gear, gain, bias = (
        share * model.actuator_gear[out, 0],
        model.actuator_gainprm[index, 0],
        model.actuator_biasprm[index],
    )
    limited = model.actuator_ctrlnum[index] > 0 and model.actuator_ctrllimited[control]
    integrates = model.actuator_dyntype[index] == mujoco.mjtDyn.mjDYN_INTEGRATOR.value
    plain = model.actuator_gaintype[index] == mujoco.mjtGain.mjGAIN_FIXED.value and limited and not integrates
    forces = tuple(model.actuator_forcerange[index]) if model.actuator_forcelimited[index] else UNLIMITED
    targets = UNLIMITED
    if model.actuator_gaintype[index] == mujoco.mjtGain.mjGAIN_MUSCLE.value:
        forces = overlap(forces, (-np.inf, 0.0))
    elif plain and (model.actuator_biastype[index] == mujoco.mjtBias.mjBIAS_NONE.value or not bias.any()):
        forces = overlap(forces, _scaled(model.actuator_ctrlrange[control], gain))
    elif plain and gear and gain and bias[1] == -gain and not bias[0]:
        targets = _scaled(model.actuator_ctrlrange[control], 1 / gear)
    armature, damping = gear**2 * model.actuator_armature[index], gear**2 * model.actuator_damping[index]
    return Actuator(label_of(model, "actuator", index), index, _scaled(forces, gear), targets, armature, damping)


def _scaled(limits: Range, factor: float) -> Range:
    low, high = sorted(float(factor * limit) if factor else 0.0 for limit in limits)
    return low, high


def overlap(first: Range, second: Range) -> Range:
    return max(first[0], second[0]), min(first[1], second[1])
