"""Typing a length into a sketch, which may have any number of freedoms and no drive."""

from collections.abc import Collection

import numpy as np

from kinematics.basics.arrays import Array, Indices
from kinematics.basics.errors import DesignError
from kinematics.families.linkage.dyads import AS_DRAWN, Frame, Placement
from kinematics.families.linkage.redrawing import GROWTH_STEPS, Span, link_spans, shape_with
from kinematics.families.linkage.sketch import Shapes, Sketch
from kinematics.families.linkage.sketching import joint_placed
from kinematics.families.linkage.spec import Crank
from kinematics.solvers.newton import descended
from kinematics.solvers.results import CLOSED

_NUDGE = 1e-7  # of the finite differences, in sizes and radians
_ITERATIONS = 20


def spans_of(sketch: Sketch, link: str) -> list[Span]:
    """The ground's are those from its first joint."""
    found = link_spans(link, sketch.shapes[link])
    return [span for span in found if link != sketch.ground or span.start == sketch.links[link][0]]


def with_span(sketch: Sketch, span: Span) -> tuple[Sketch, list[Span]]:
    """With one new length. The others are kept if the links can still close; if not, those that gave way are listed."""
    span.check(sketch.size)
    old = sketch.shapes[span.link]
    try:
        shape = shape_with(old, span, fixed=span.link == sketch.ground)
    except DesignError:  # its other sides make no triangle with this one, so they grow in proportion
        scale = span.length / abs(old[span.end] - old[span.start])
        shape = {joint: old[span.start] + scale * (at - old[span.start]) for joint, at in old.items()}
    cranks = [drive.link for drive in sketch.drives if isinstance(drive, Crank)]
    # As little as possible should move: so first with the link in place, then with its direction, and so on.
    attempts: list[tuple[list[str], list[str]]]
    attempts = [([span.link], cranks), ([], [span.link, *cranks]), ([], cranks), ([], [])]
    closings = (_Closing(sketch, {span.link: shape}, *held).placement() for held in attempts)
    if placed := next(filter(None, closings), None):
        new = sketch.redrawn(placed, {span.link: shape})
    else:
        new = _stretched(sketch, span, shape)
    return new, _others_changed(sketch, new, span)


def _stretched(sketch: Sketch, span: Span, shape: dict[str, complex]) -> Sketch:
    """The link takes its shape where it is, and its neighbours stretch. An end that is fixed stays."""
    pinned = [joint for joint in (span.start, span.end) if joint in sketch.links[sketch.ground]]
    shift = sketch.joints[pinned[0]] - shape[pinned[0]] if pinned else 0
    for joint, place in shape.items():
        sketch = joint_placed(sketch, joint, place + shift)
    return sketch


def _others_changed(old: Sketch, new: Sketch, typed: Span) -> list[Span]:
    return [
        after
        for link in old.links
        for before, after in zip(spans_of(old, link), spans_of(new, link), strict=True)
        if after[:3] != typed[:3] and abs(after.length - before.length) > CLOSED * old.size
    ]


class _Closing:
    """The pins and guides of a sketch as equations. A state holds each moving link's shift, in sizes, and its turn."""

    def __init__(self, sketch: Sketch, shapes: Shapes, still: Collection[str], unturned: Collection[str]) -> None:
        """The links take the new `shapes`. Those that are `still` do not move, and those `unturned` only shift."""
        self._sketch, self._new = sketch, shapes
        self._shapes = sketch.shapes
        self._links = [link for link in sketch.links if link != sketch.ground]
        free = [[link not in still] * 2 + [link not in (*still, *unturned)] for link in self._links]
        self._free = np.array(free, dtype=float).reshape(-1)
        self._pins = [
            (joint, carriers[0], other)
            for joint in sketch.joints
            if (carriers := [link for link in sketch.carriers(joint) if link in sketch.links])
            for other in carriers[1:]
        ]

    def placement(self) -> Placement | None:
        """Followed as the links grow, which keeps the mode. None if they cannot close."""
        old = self._sketch.shapes
        state: Array = np.zeros((1, len(self._free)))
        for share in np.linspace(0, 1, GROWTH_STEPS + 1)[1:]:
            grown = {n: {j: at + share * (new[j] - at) for j, at in old[n].items()} for n, new in self._new.items()}
            self._shapes = {**old, **grown}
            state, errors = descended(self._linearised, lambda x, step: x + step * self._free, state, _ITERATIONS)
            if not errors[0] < CLOSED / 1000:
                return None
        return {**self._frames(state[0]), **self._cylinder_frames(self._frames(state[0]))}

    def _frames(self, states: Array) -> Placement:
        sketch, frames = self._sketch, {self._sketch.ground: AS_DRAWN}
        for index, link in enumerate(self._links):
            x, y, angle = np.moveaxis(states[..., 3 * index : 3 * index + 3], -1, 0)
            turn = np.exp(1j * angle)
            frames[link] = Frame(turn, sketch.size * (x + 1j * y) + (1 - turn) * sketch.middle(link))
        return frames

    def _cylinder_frames(self, placed: Placement) -> Placement:
        """A cylinder takes whatever length it must, and points from its one joint to the other."""
        sketch, frames = self._sketch, dict[str, Frame]()
        joints = sketch.redrawn(placed, self._new).joints
        for ends in sketch.cylinders.values():
            foot, head = ends.values()
            turn = np.exp(
                1j * (np.angle(joints[head] - joints[foot]) - np.angle(sketch.joints[head] - sketch.joints[foot]))
            )
            frames |= {link: Frame(turn, joints[j] - turn * sketch.joints[j]) for link, j in ends.items()}
        return frames

    def _errors(self, states: Array) -> Array:
        sketch, shapes, placed = self._sketch, self._shapes, self._frames(states)
        errors = [np.zeros(len(states))]
        for joint, one, other in self._pins:
            gap = (placed[one].at(shapes[one][joint]) - placed[other].at(shapes[other][joint])) / sketch.size
            errors += [gap.real, gap.imag]
        for name, slider in sketch.sliders.items():
            block, guide = placed[name], placed[slider.link]
            offset = block.at(shapes[name][slider.joint]) - guide.at(sketch.joints[slider.joint])
            across = (offset / (guide.turn * sketch.guide_direction(name))).imag
            errors += [across / sketch.size, np.angle(block.turn / guide.turn)]
        return np.stack(np.broadcast_arrays(*errors), axis=-1)

    def _linearised(self, state: Array, _: Indices) -> tuple[Array, Array]:
        errors = self._errors(np.concatenate([state, state + _NUDGE * np.diag(self._free)]))
        return errors[:1], (errors[1:] - errors[0]).T[None] / _NUDGE
