"""Reading whatever the window opens: a snapshot, a preset, or a design that may be unfinished."""

import os
from pathlib import Path

from kinematics.exchange.snapshot import Snapshot, is_snapshot, load_snapshot
from kinematics.machine.design import Design
from kinematics.machine.draft import draft_in, draft_settings, resumed


def read_work(source: str | os.PathLike[str]) -> tuple[Snapshot, str | None]:
    """The work and, unless it was a snapshot, the text that was read. Raises `DesignError`."""
    if is_snapshot(Path(source)):
        snapshot = load_snapshot(source)
        draft_in(snapshot.settings, snapshot.configuration.machine)  # a damaged one is refused here
        return snapshot, None
    design = Design.read(source)
    configuration, draft = resumed(design)
    return Snapshot(configuration, settings=draft_settings(draft)), design.text
