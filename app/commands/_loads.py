"""What `loads` and `motion --loads` print."""

from collections.abc import Iterable
from typing import Any

from app.commands._tables import table_text
from kinematics.analysis.loads import Loads, PathLoads
from kinematics.analysis.loads.at_pose import Borne
from kinematics.analysis.loads.tables import SIGN_NOTE, LoadTable, base_line, heaviest_line, peak_tables, pose_tables
from kinematics.analysis.tables import by_columns


def pose_fields(loads: Loads) -> dict[str, Any]:
    joints = [
        _joint(loads, index) | {"at": loads.points[index], "force": loads.force[index], "moment": loads.moment[index]}
        for index in range(len(loads.joints))
    ]
    return {
        "joints": joints,
        "rods": [_rod(loads, index) | {"tension": tension} for index, tension in enumerate(loads.tension.tolist())],
        "force": loads.drive_force,
        "base": {"force": loads.base[:3], "moment": loads.base[3:]},
        "slack": loads.slack,
        **_assumed(loads),
    }


def pose_text(loads: Loads) -> str:
    lines = [base_line(loads), SIGN_NOTE, *loads.notes, loads.warning or heaviest_line(loads)]
    return "\n\n".join([*_tables(pose_tables(loads), loads), "\n".join(lines)])


def path_fields(loads: PathLoads) -> dict[str, Any]:
    """The lists have an entry for each row of the path."""
    rows = loads.rows

    def peaks(name: str, *quantities: str) -> dict[str, Any]:
        return {f"peak_{each}": loads.peaks[each][name]._asdict() for each in quantities}

    joints = []
    for index, name in enumerate(loads.joints):
        history = {"force": loads.force[rows, index], "moment": loads.moment[rows, index]}
        if loads.components is not None:
            history["components"] = loads.components[:, index]
        joints.append(_joint(loads, index) | peaks(name, "force", "moment") | history)
    rods = [
        _rod(loads, index) | peaks(name, "tension", "compression") | {"tension": loads.tension[rows, index]}
        for index, name in enumerate(loads.rods)
    ]
    fields: dict[str, Any] = {"joints": joints, "rods": rods}
    for key, wrenches in (("base", loads.base), ("shaking", loads.shaking)):
        fields[key] = {f"peak_{name}": peak._asdict() for name, peak in loads.peaks[key].items()}
        fields[key] |= {"force": wrenches[rows, :3], "moment": wrenches[rows, 3:]}
    return fields | _assumed(loads)


def path_text(loads: PathLoads) -> str:
    return "\n\n".join([*_tables(peak_tables(loads), loads), "\n".join([*loads.notes, heaviest_line(loads)])])


def _joint(loads: Borne, index: int) -> dict[str, Any]:
    bearing, unsure = loads.parts.bearings[index], loads.assumed.undetermined
    determined = {"force_determined": not unsure.force[index], "moment_determined": not unsure.moment[index]}
    return {"name": bearing.name, "bodies": bearing.bodies, **determined}


def _rod(loads: Borne, index: int) -> dict[str, Any]:
    member, unsure = loads.parts.members[index], loads.assumed.undetermined
    return {"name": member.name, "ends": [loads.joints[end] for end in member.ends]} | {
        "determined": not unsure.tension[index]
    }


def _assumed(loads: Borne) -> dict[str, Any]:
    return {"undetermined": loads.undetermined, "caveat": loads.caveat, "notes": loads.notes}


def _tables(tables: Iterable[LoadTable], loads: Borne) -> list[str]:
    return [
        table_text(by_columns(each.title.lower(), each.names, each.columns, 1, each.caveat(loads)))
        for each in tables
        if each.names
    ]
