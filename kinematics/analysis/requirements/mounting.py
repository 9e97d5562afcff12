"""The edit that mounts a design's ball joints and rod ends so that they swing least."""

from collections.abc import Iterator

import numpy as np

from kinematics.analysis.loads.parts import parts_of
from kinematics.analysis.requirements.result import Check
from kinematics.analysis.requirements.search import FINE, Search
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array, Points
from kinematics.machine.machine import Machine
from kinematics.model.cone_axes import CONE_AXES
from kinematics.model.family import Changes, Family, Key
from kinematics.model.structure import UNLIMITED, Joint, JointType, key_of
from kinematics.solvers.least_cone import least_cones

_PLACES = 6  # of a unit vector: a fifth of an arcsecond


def can_mount(machine: Machine) -> bool:
    """Whether its design has any cone whose axis can be written joint by joint."""
    return bool(machine.family.cone_axes or list(_drawn_cones(machine)))


def least_swing_changes(machine: Machine, found: Check, progress: Progress = no_progress) -> Changes:
    """For a check with its sizing."""
    axes = {key: found.joints[name].mounting for name, key in _drawn_cones(machine)}
    changes: Changes = {key: _written(np.array(axis)) for key, axis in axes.items()}
    if machine.family.cone_axes:
        mounted = _least_cone_axes(machine, *_configurations(machine, found, progress))
        changes |= {(CONE_AXES, group): _written(each) for group, each in mounted.items()}
    return changes


def _drawn_cones(machine: Machine) -> Iterator[tuple[str, Key]]:
    """The joint's name and the key of the axis, for each whole cone that the design writes out by itself.

    The copies of a repeated leg share one axis, and a band round an axis is no cone.
    """
    if not machine.family.structure_is_drawn:
        return
    structure = machine.bodies.structure
    ends = iter(parts_of(structure).joints[len(structure.joints) :])
    for each in structure.connections.values():
        key = tuple(key_of(each).split(".", 2))
        if isinstance(each, Joint):
            cones = [(each.name, "axis", each.range)] if each.type is JointType.SPHERICAL else []
        else:
            fields = zip(("axis", "axis2"), each.cones, strict=True)
            cones = [(next(ends), field, cone.range if cone else UNLIMITED) for field, cone in fields]
        for name, field, limits in cones:
            if limits != UNLIMITED and limits[0] <= 0 and machine.design.get(key):
                yield name, (*key, field)


def _configurations(machine: Machine, found: Check, progress: Progress) -> tuple[Array, Array]:
    """The states and drives of samples of the required poses, and of those at which a joint swings furthest."""
    search = Search(machine.home, False, progress)
    batches = [search.samples(regions, FINE).batch for regions in search.regions]
    furthest = [joint.worst["swing"] for joint in found.joints.values() if joint.mounting]
    states = np.vstack([*(at.state[at.reached] for at in batches), *(each.state for each in furthest)])
    return states, np.vstack([*(at.q[at.reached] for at in batches), *(each.q for each in furthest)])


def _least_cone_axes(machine: Machine, states: Array, drives: Array) -> dict[str, Points]:
    """A joint keeps its axis if the new one is no better, as may be for a bolt that stands across its rod."""
    family = machine.family
    along = [family.axes_along_legs(state, q) for state, q in zip(states, drives, strict=True)]
    axes = {group: least_cones(np.stack([each[group] for each in along], axis=1)) for group in family.cone_axes}

    def greatest_angles(mounted: Family) -> Array:
        angles: Array = mounted.passive_values(states, drives).max(axis=0)
        return angles

    better = greatest_angles(family.with_cone_axes(axes)) < greatest_angles(family)
    groups = np.array([each.group for each in family.passive])
    return {group: np.where(better[groups == group, None], new, family.cone_axes[group]) for group, new in axes.items()}


def _written(axes: Points) -> object:
    return (axes.round(_PLACES) + 0.0).tolist()
