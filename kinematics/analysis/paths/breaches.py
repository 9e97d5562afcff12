"""A run's marks in a sentence for each kind: how often, and when first."""

from collections.abc import Sequence

from kinematics.analysis.paths.marks import MOST_MARKS, Mark, MarkKind, seconds

_EVENTS: dict[MarkKind, str] = {
    "position": "Joint limits are exceeded",
    "rate": "Drive speed limits are exceeded",
    "acceleration": "Drive acceleration limits are exceeded",
    "body_gap": "Bodies come too close",
    "pose": "Pose limits are exceeded",
    "pose_rate": "Pose speed limits are exceeded",
    "pose_acceleration": "Pose acceleration limits are exceeded",
    "force": "Drive force limits are exceeded",
    "tension": "The cables go slack",
    "singularity": "A singularity is met",
    "reach": "The machine goes out of reach",
}


def breaches(marks: Sequence[Mark]) -> str:
    """For marks in order of time. Empty if there are none."""
    is_cut_short = len(marks) >= MOST_MARKS
    sentences = []
    for kind in dict.fromkeys(mark.kind for mark in marks):
        starts = [mark.start for mark in marks if mark.kind == kind]
        count = "once" if len(starts) == 1 else f"{len(starts):,} times"
        when = "at" if len(starts) == 1 and not is_cut_short else "first at"
        sentences.append(f"{_EVENTS[kind]} {'at least ' * is_cut_short}{count}, {when} {seconds(starts[0])} s.")
    return " ".join(sentences)
