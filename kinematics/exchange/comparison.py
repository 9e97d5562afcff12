"""Other designs' workspaces, to set beside this one."""

from pathlib import Path

from kinematics.analysis.result import Progress, no_progress
from kinematics.analysis.workspace.result import Workspace
from kinematics.analysis.workspace.scan import scan_workspace
from kinematics.basics.errors import NoAnswer
from kinematics.exchange.snapshot import is_snapshot, load_snapshot
from kinematics.machine.machine import load


def comparable(source: str, reference: Workspace, progress: Progress = no_progress) -> Workspace:
    """The workspace of a snapshot, a design file or a preset, along the reference's axes and in its unit.

    A snapshot's own scan is used if it has those axes. Anything else is scanned as the reference was.
    """
    snapshot = load_snapshot(source) if is_snapshot(Path(source)) else None
    start = snapshot.configuration if snapshot else load(source).home
    title = (snapshot and snapshot.title) or start.machine.name
    found = snapshot.results.get("workspace") if snapshot else None
    if not (isinstance(found, Workspace) and found.scope.axes == reference.scope.axes):
        try:
            scope = reference.scope.for_other(reference.length_unit, start.machine)
            found = scan_workspace(start.machine, reference.grid, scope=scope, start=start, progress=progress)
        except (ValueError, NoAnswer) as error:
            raise type(error)(f"{title} cannot be compared. {error}") from None
    return found.in_unit(reference.length_unit).model_copy(update={"title": title})
