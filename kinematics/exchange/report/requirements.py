"""The requirements and their check, and what must be bought to meet them."""

from collections.abc import Iterable, Iterator, Mapping

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.requirements import Check, check, wording
from kinematics.analysis.requirements.shopping import drive_ratings, joint_ratings
from kinematics.analysis.result import Progress, Result
from kinematics.analysis.tables import TextColumn, TextTable, by_columns
from kinematics.basics.digits import entry
from kinematics.basics.errors import NoAnswer
from kinematics.basics.units import Kind, tidy, with_unit
from kinematics.exchange.report.content import Facts, Section, Table, Tone
from kinematics.machine.machine import Machine
from kinematics.machine.requirements import Waves
from kinematics.model.requirements import LOAD_COMPONENTS, STANDARD_GRAVITY

_SEARCH = (
    "The required poses are all those of the travels, inner ones included, on home's branch. At each, one coordinate "
    "at a time takes any speed and acceleration up to its own, of either sign, under gravity and any required load",
    "The worst case is searched for, and not proved: a peak much narrower than the lattice of samples can be missed",
)
_HEADLINED = ("Stroke", "Peak")  # how the headings of the summary's figures start


def full_check(machine: Machine, results: Iterable[Result], progress: Progress) -> Check | NoAnswer:
    """The one on hand if it is neither rough nor without sizing, and otherwise a new one."""
    for result in results:
        if isinstance(result, Check) and not result.rough and (result.needs.duty or result.joints):
            return result
    try:
        return check(machine, progress=progress)
    except NoAnswer as error:
        return error


def sections(machine: Machine, found: Check | NoAnswer) -> Iterator[Section]:
    section = Section("Requirements")
    section.tabulate("What is required, from home", _motions(machine))
    if others := list(_other_demands(machine)):
        section.add(Facts(others))
    if isinstance(found, NoAnswer):
        section.say(f"The check has no answer. {found}", tone="caution")
        yield section
        return
    section.say(*found.notes, tone="caution")
    section.add(_lines(machine, found))
    section.assume(*_SEARCH * bool(machine.spec.requirements), *found.notes)
    section.assume(*(f"{line.title}: {line.remark}" for line in found.tightest.values() if line.remark and line.passed))
    yield section
    yield _sizing(machine, found)


def _span(ends: Iterable[float], unit: str) -> str:
    least, greatest = map(tidy, ends)
    if least == greatest:
        return with_unit(entry(least), unit) if least else ""
    return with_unit(f"±{entry(greatest)}" if least == -greatest else f"{entry(least)} to {entry(greatest)}", unit)


def _motions(machine: Machine) -> TextTable:
    """Without the rows and columns that would be empty."""
    required, units, pose = machine.requirements, machine.units, machine.family.pose
    columns: dict[str, list[str]] = {}
    for index, each in enumerate(pose):
        scale, unit = units.scale(each.kind), units.symbol(each.kind)
        speed, acceleration = required.speed[index] / scale, required.acceleration[index] / scale
        in_g = f" ({acceleration * units.metres / STANDARD_GRAVITY:.3g} g)" * (each.kind is Kind.LENGTH)
        cells = {
            "Travel, one at a time": _span(required.travel[index] / scale, unit),
            "Travel, together": _span(required.together[index] / scale, unit),
            "Speed": _span((speed, speed), f"{unit}/s"),
            "Acceleration": with_unit(entry(float(f"{acceleration:.5g}")), f"{unit}/s²") + in_g if acceleration else "",
        }
        for heading, cell in cells.items():
            columns.setdefault(heading, []).append(cell)
    filled = [TextColumn(heading, cells, "") for heading, cells in columns.items() if any(cells)]
    table = by_columns("Coordinate", [each.symbol for each in pose], filled)
    return table._replace(rows=[[cell or "–" for cell in row] for row in table.rows if any(row[1:])])


def _other_demands(machine: Machine) -> Iterator[tuple[str, str]]:
    """Those that no line of the check states."""
    required, length = machine.requirements, machine.units.symbol(Kind.LENGTH)
    loads = zip(LOAD_COMPONENTS, required.load.tolist(), strict=True)
    spans = [f"{name} {_span(ends, 'N' if name[0] == 'f' else 'N·m')}" for name, ends in loads if any(ends)]
    if spans:
        yield "Load at the tool", ", ".join(spans)
    for name, path in required.paths.items():
        if isinstance(path, Waves):
            yield (
                f"Path {name}",
                f"Sinusoids of up to {entry(path.frequency.max())} Hz, for {entry(path.duration, 4)} s",
            )
        else:
            yield f"Path {name}", f"{len(path.time)} key poses in {entry(path.time[-1] - path.time[0])} s"
    if required.accuracy:
        errors: Mapping[str, float] = required.table.tolerances.model_dump(exclude_defaults=True, exclude={"rss"})
        stated = (
            f"{name.replace('_', ' ')} {entry(value)} {machine.units.angle if 'angle' in name else length}"
            for name, value in errors.items()
        )
        yield "Errors, for accuracy", ", ".join(stated)


def _lines(machine: Machine, found: Check) -> Table:
    tightest = {line.name for line in found.tightest.values()}
    groups = list(found.tightest)
    lines = [line for line in found.lines.values() if line.name in tightest or not line.passed]
    lines.sort(key=lambda line: groups.index(line.group))
    title = "The check"
    if len(lines) < len(found.lines):
        title += f": of its {len(found.lines)} lines, the tightest of each kind"
        title += "" if found.passed else " and all that fail"
    tones: list[Tone] = ["good" if line.passed else "bad" for line in lines]
    cells = TextTable(wording.LINE_HEADINGS, [wording.line_cells(line) for line in lines], 2)
    return Table(title, cells, [wording.line_remark(machine, line) for line in lines], tones)


def _sizing(machine: Machine, found: Check) -> Section:
    section, needs, joints = Section("Actuator and joint sizing"), found.needs, list(found.joints.values())
    ratings, names = drive_ratings(machine, needs), [drive.symbol for drive in machine.family.drives]
    if machine.spec.requirements is None:
        section.say("With no requirements, these figures are only for standing at home.", tone="caution")
    else:
        each_kind = (f"{name}: {_figures(ratings.columns, row)}" for row, name in enumerate(ratings.names))
        section.headline = "\n".join(f"{with_caveat(line, needs.caveat)}." for line in each_kind)
        section.say("These are the most that the job asks, whatever the limits, and with no factor of safety.")
    if len(ratings.names) < len(names):
        section.tabulate("Actuators to buy", by_columns("Drives", *ratings, caveat=needs.caveat))
    section.tabulate("Each drive", by_columns("Drive", names, wording.drive_columns(machine, needs), 1, needs.caveat))
    duty = f"The duty for RMS is {needs.duty}"
    section.say(duty, tone="note")
    section.assume(needs.caveat and f"Drives' forces: {needs.caveat}", duty)
    if joints:
        if len((alike := joint_ratings(machine, joints)).names) < len(joints):
            section.tabulate("Joints to buy", by_columns("Joints", *alike, caveat=found.joint_caveat))
        columns = wording.joint_columns(machine, joints)
        section.tabulate("Each joint", by_columns("Joint", list(found.joints), columns, 3, found.joint_caveat))
        explained = [each for each in columns if each.heading.startswith(("Swing", "Mounting"))]
        section.say(" ".join(f"{each.heading}: {each.meaning.lower()}." for each in explained), tone="note")
        section.assume(found.joint_caveat and f"Joints' loads: {found.joint_caveat}")
    return section


def _figures(columns: Iterable[TextColumn], row: int) -> str:
    """Such as "stroke 250 mm, peak speed 400 mm/s"."""
    parts = (
        (*each.heading.partition(" (")[::2], each.cells[row]) for each in columns if each.heading.startswith(_HEADLINED)
    )
    return ", ".join(f"{name.lower()} {with_unit(cell, unit.removesuffix(')'))}" for name, unit, cell in parts)
