"""The machine for any values of the unknowns: where its output goes, the derivatives of that, and its design."""

from collections.abc import Sequence

import numpy as np

from kinematics.analysis.calibration.columns import passive_pose
from kinematics.analysis.calibration.measurement_model import Outputs, nominal_outputs
from kinematics.analysis.calibration.unknowns import Unknown
from kinematics.analysis.dimensions import Dimension, changes_to
from kinematics.basics.arrays import Array, Mask, cross, norm, solved, wrapped
from kinematics.basics.errors import DesignError, Fault
from kinematics.machine.as_built_design import with_changes, with_structure, with_zeros
from kinematics.machine.building_errors import as_built
from kinematics.machine.conversion import Conversion
from kinematics.machine.machine import Machine
from kinematics.model.building_errors.differences import basis_sources, difference
from kinematics.model.building_errors.effects import BuildingErrors
from kinematics.model.building_errors.sources import Category, ErrorSource
from kinematics.model.family import Changes
from kinematics.model.limits import angular, scales
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.statics import Equilibrium
from kinematics.model.polishing import polished
from kinematics.model.structure import Frame, JointType, Structure

_NUDGE = 1e-7  # of a dimension, by which the drawing is differenced
_STALE = 1e-5  # once the dimensions have moved this far, it is differenced again
_TRIAL = 1e-3  # a change that an over-constrained machine cannot take for rounding


class Stations:
    """Configurations of the nominal machine, with any leading axes."""

    def __init__(self, machine: Machine, states: Array, q: Array) -> None:
        flat = states.reshape(-1, states.shape[-1]), q.reshape(-1, q.shape[-1])
        self.shape, self.outputs = q.shape[:-1], nominal_outputs(machine, states, q)
        self.frames = machine.bodies.multibody.frames(machine.bodies.displacements(*flat))


class Model:
    """Its `changes` are those of the unknowns from their nominal values, each over its entry of `scales`.

    A change in the design's dimensions gives another drawing, which is taken as errors of the nominal one. So both
    sorts of unknown are solved, and differentiated by virtual work, alike.
    """

    def __init__(self, machine: Machine, unknowns: Sequence[Unknown]) -> None:
        self.machine, self.unknowns = machine, tuple(unknowns)
        self.dimensions = [each.part for each in unknowns if isinstance(each.part, Dimension)]
        self._own = [each.part for each in unknowns if isinstance(each.part, ErrorSource)]
        self._basis = basis_sources(machine.bodies.structure) if self.dimensions else []
        self.built = as_built(machine, [*self._basis, *self._own], sharing=False)
        plain = [(abs(each.nominal) or 1.0) if each.kind is None else 1.0 for each in unknowns]
        self.scales = scales(unknowns, machine.family.size) * plain
        self._differenced: tuple[Array, Array] | None = None

    def buildable(self) -> Mask:
        """For each unknown, whether the design stays valid when it alone changes."""
        count, trial = len(self.dimensions), _TRIAL if self.machine.family.surplus else _NUDGE
        valid = [np.isfinite(self._redrawn(trial * way)).all() for way in np.eye(count)]
        return np.array([*valid, *(not self._tilts_a_belt(each) for each in self._own)], dtype=bool)

    def _tilts_a_belt(self, source: ErrorSource) -> bool:
        """An angle can be read from another body only while all the hinges between them are parallel."""
        model = self.built.model
        joints = model.structure.joints
        for read in (each for each in joints if each.relative_to and each.type is JointType.REVOLUTE):
            near, far = model.paths[model.indices([str(read.relative_to), read.bodies[1]])]
            between = {read.name, *(joint.name for joint, way in zip(joints, far - near, strict=False) if way)}
            tilts = source.category is Category.AXIS and norm(cross(source.direction, read.axis)) > _NUDGE
            if tilts and between.intersection(source.connections):
                return True
        return False

    def errors(self, changes: Array) -> Array:
        """Over the sources of `built`. They are NaN if the dimensions make no machine."""
        count = len(self.dimensions)
        return np.concatenate([self._redrawn(changes[:count]), (changes * self.scales)[count:]])

    def outputs(self, stations: Stations, changes: Array) -> Outputs:
        """NaN where the machine does not assemble."""
        built, errors = self.built, self.errors(changes)
        nominal, valid = stations.frames, np.isfinite(errors).all()
        errors = np.nan_to_num(errors)
        frames = built.solve(nominal, errors)
        lost = np.isnan(frames.position[:, 0, 0]) | ~valid
        frames.position[lost], frames.rotation[lost] = nominal.position[lost], nominal.rotation[lost]
        at, effects = built.constraints(frames, errors), built.errors.about(errors)
        twists = effects.output_twists(at, at.output_point) / np.repeat([built.model.metres, 1.0], 3)[:, None]
        joints, of_joints = self._joints(nominal, frames, errors, at, effects)
        drives, of_drives = self._redundant_drives(nominal, frames, errors, at, effects)
        rates = np.concatenate([twists, of_joints, of_drives], axis=1)
        rates = self._by_unknown(rates, changes) if valid else rates[..., :1] * np.full(len(changes), np.nan)
        position, rotation = built.output(frames)
        moves = np.hstack([joints, drives])
        lost |= np.isnan(rates).any(axis=(1, 2))
        position[lost], rotation[lost], moves[lost] = np.nan, np.nan, np.nan
        position, rotation, moves, rates = (
            each.reshape(*stations.shape, *each.shape[1:]) for each in (position, rotation, moves, rates)
        )
        return Outputs(Frame(position, rotation), stations.outputs.readings + moves, rates)

    def strains(self, stations: Stations, changes: Array) -> tuple[Array, Array]:
        """What an over-constrained machine cannot take up, in one list, and its rates by the unknowns."""
        built, errors, count = self.built, self.errors(changes), len(self.dimensions)
        frames = built.solve(stations.frames, np.nan_to_num(errors))
        solves = np.isfinite(frames.position[:, 0, 0])
        if solves.mean() < 0.5 or np.isnan(errors).any():
            return np.full(1, np.nan), np.full((1, len(changes)), np.nan)
        nominal, frames = (Frame(each.position[solves], each.rotation[solves]) for each in (stations.frames, frames))
        strains = built.strains(nominal, frames, errors)
        misfits = built.misfits(built.constraints(frames, errors), built.errors.about(errors))
        rates = misfits[..., len(self._basis) :].reshape(strains.size, len(self._own)) * self.scales[count:]
        return strains.T.ravel(), np.pad(rates, [(0, 0), (count, 0)])  # any valid dimensions leave it free to move

    def design(self, changes: Array) -> Conversion:
        machine, count = self.machine, len(self.dimensions)
        own = {source.name: error for source, error in zip(self._own, (changes * self.scales)[count:], strict=True)}
        zeros = {each.connections[0]: own.pop(each.name) for each in self._own if each.category is Category.ZERO}
        if not any(own.values()):
            edited = with_changes(machine, self._edit(changes[:count])) if changes[:count].any() else machine
            if kept := with_zeros(edited, np.array([zeros.get(each.name, 0.0) for each in machine.family.drives])):
                return Conversion(kept, ())
        return with_structure(machine, self.built.structure(self.errors(changes)))

    def _joints(
        self, nominal: Frame, frames: Frame, errors: Array, at: Constraints, effects: BuildingErrors
    ) -> tuple[Array, Array]:
        """The changes in the readings of the pose's passive joints, and their rates."""
        built, posed = self.built, passive_pose(self.machine)
        if not posed:
            return np.zeros((len(frames.position), 0)), np.zeros((len(frames.position), 0, len(errors)))
        indices = [list(built.model.structure.connections).index(name) for name in posed.values()]
        turning = angular([self.machine.family.pose[place] for place in posed])
        moves = (built.readings(frames, built.errors.deviations(errors)) - built.readings(nominal))[:, indices]
        rates = np.stack([built.reading_rates(at, index, effects) for index in indices], axis=1)
        si = np.where(turning, 1.0, built.model.metres)
        return np.where(turning, wrapped(moves), moves) / si, rates / si[:, None]

    def _redundant_drives(
        self, nominal: Frame, frames: Frame, errors: Array, at: Constraints, effects: BuildingErrors
    ) -> tuple[Array, Array]:
        """The same for the redundant drives. A self-stress does no work, so theirs makes up for that of the errors."""
        model, redundant, count = self.built.model, list(self.machine.family.redundant), len(frames.position)
        if not redundant:
            return np.zeros((count, 0)), np.zeros((count, 0, len(errors)))
        unloaded = Equilibrium(at, np.zeros((len(model.bodies), 6)))
        stresses = [unloaded.preloaded(amounts) for amounts in np.eye(len(redundant))]
        forces = np.stack([each.drive_forces[:, redundant] for each in stresses], axis=1)
        work = np.stack([effects.work_in(each) for each in stresses], axis=1)
        moves = self.built.excess(nominal, frames, errors)[:, model.drive_rows[redundant] - model.loop_rows]
        si = np.where(angular(self.machine.family.drives)[redundant], 1.0, model.metres)
        return moves / si, -solved(forces, work) / si[:, None]

    def _by_unknown(self, rates: Array, changes: Array) -> Array:
        """From rates (..., sources)."""
        count, first = len(self.dimensions), len(self._basis)
        own = rates[..., first:] * self.scales[count:]
        if not count:
            return own
        here = changes[:count]
        if self._differenced is None or np.abs(here - self._differenced[0]).max() > _STALE:
            nudged = np.array([self._redrawn(here + _NUDGE * way) for way in np.eye(count)])
            self._differenced = here.copy(), np.nan_to_num(nudged - self._redrawn(here)).T / _NUDGE
        return np.concatenate([rates[..., :first] @ self._differenced[1], own], axis=-1)

    def _edit(self, changes: Array) -> Changes:
        moved = zip(self.dimensions, changes * self.scales[: len(changes)], strict=True)
        values = {each: each.value + change for each, change in moved if change}
        return self.machine.family.keeping_pose() | changes_to(self.machine, values)

    def _redrawn(self, changes: Array) -> Array:
        if not changes.any():
            return np.zeros(len(self._basis))
        drawing = self._drawing(changes)
        return np.full(len(self._basis), np.nan) if drawing is None else difference(self.built.errors, drawing)

    def _drawing(self, changes: Array) -> Structure | None:
        machine, home = self.machine, self.machine.home
        try:
            family = machine.design.edited(self._edit(changes)).family()
        except (DesignError, Fault):
            return None
        if family.structure_is_drawn:
            return family.structure()
        (state,), (closed,) = polished(family, home.state[None], home.q)
        return family.drawn_structure(state, family.settle(state, home.q)) if closed else None
