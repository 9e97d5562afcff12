"""Handing a design over: the formats, and the one call that writes any of them.

To add a format, write a module with a function `write` that is a `Writer`, and give it a row in `FORMATS`.
"""

import importlib
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeAlias

from kinematics.analysis.result import Progress, Result, no_progress
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.machine import Configuration, Machine
from kinematics.text.disk import replacing

Writer: TypeAlias = Callable[[Snapshot, str, Progress], tuple[bytes, Sequence[str]]]
"""From the work and the file's stem to the file's contents, and sentences on what was left out or assumed.

It touches no file, and raises `ValueError` or `NoAnswer` for a machine that the format cannot hold.
"""


class Format(NamedTuple):
    title: str  # for the menu and the file dialog
    meaning: str  # what the file holds, for the tooltip and the command's help
    module: str  # in this package; imported only when it is used
    function: str = "write"
    other_suffixes: tuple[str, ...] = ()


FORMATS: dict[str, Format] = {
    ".html": Format("Report", "a report to sign, as one web page", "report", "write_html", other_suffixes=(".htm",)),
    ".pdf": Format("Report", "a report to sign, on A4 pages", "report", "write_pdf"),
    ".step": Format("STEP assembly", "a solid for each link, for CAD", "cad.step", other_suffixes=(".stp",)),
    ".glb": Format("glTF scene", "the machine in colour, with the present path as an animation", "cad.gltf"),
    ".dxf": Format("DXF drawing", "plates and flat links at full size, with their joints", "cad.dxf"),
    ".h": Format("C for a controller", "C code for the inverse and the forward move", "c_code"),
    ".xml": Format("MuJoCo model", "bodies, masses, joints, loops and actuators as MJCF, at home", "mjcf"),
}
"""By the suffix in lower case, in the menu's order."""


def format_of(path: Path) -> Format:
    suffix = path.suffix.lower()
    for usual, each in FORMATS.items():
        if suffix in (usual, *each.other_suffixes):
            return each
    cause = f"there is no export to {path.suffix} files" if suffix else "the name needs a suffix, to choose the format"
    known = ", ".join(f"{usual} ({each.title})" for usual, each in FORMATS.items())
    raise ValueError(f"{path}: {cause}. Choose from {known}.")


def export(
    source: Machine | Configuration | Snapshot,
    path: str | os.PathLike[str],
    *,
    results: Iterable[Result] | Mapping[str, Result] = (),
    progress: Progress = no_progress,
) -> tuple[str, ...]:
    """Write a configuration, or a machine at home, in the format that the suffix names.

    `results` are those of analyses, for a format that shows them. Returns notes on what was left out or assumed.
    Whatever goes wrong, no part of a file is left, and an older one stays whole.
    """
    path = Path(path)
    chosen, work = format_of(path), _work_of(source, results)
    write: Writer = getattr(importlib.import_module(f"{__package__}.{chosen.module}"), chosen.function)
    progress(0.0)
    contents, notes = write(work, path.stem, progress)
    progress(1.0)  # the last chance to cancel
    with replacing(path) as file:
        file.write(contents)
    return tuple(notes)


def _work_of(source: object, results: Iterable[Result] | Mapping[str, Result]) -> Snapshot:
    if isinstance(source, Machine):
        source = source.home
    if isinstance(source, Configuration):
        source = Snapshot(source)
    if not isinstance(source, Snapshot):
        raise TypeError(f"export takes a Machine or a Configuration, not {type(source).__name__}. See kinematics.load.")
    given = dict(results) if isinstance(results, Mapping) else _by_name(results)
    settings = dict(source.settings)
    for name in [name for name, result in given.items() if not isinstance(result, Result)]:
        settings["cycle"] = {"rpm": _rpm_of(given.pop(name))}
    return replace(source, results={**source.results, **given}, settings=settings)


def _rpm_of(cycle: object) -> float:
    """A snapshot holds a linkage's cycle as its speed, from which the rest follows."""
    from kinematics.analysis.cycle import Cycle  # loads the compiler

    if not isinstance(cycle, Cycle):
        raise TypeError(f"results holds a {type(cycle).__name__}, which is not the result of a study.")
    return cycle.linkage.crank.rpm


def _by_name(results: Iterable[Result]) -> dict[str, Result]:
    """Those that come without names go by their kind, with a number from the second of a kind on."""
    if isinstance(results, Result) or not isinstance(results, Iterable):
        results = [results]
    named: dict[str, Result] = {}
    counts: Counter[str] = Counter()
    for result in results:
        kind = result.kind if isinstance(result, Result) else ""
        counts[kind] += 1
        named[f"{kind} {counts[kind]}" if counts[kind] > 1 else kind] = result
    return named
