"""What a command prints: a readable table, or one JSON object."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pydantic_core import to_json

from kinematics import Configuration, Machine
from kinematics.analysis.interference import interference_text, known_interference
from kinematics.analysis.result import Progress

_LONG_ARRAY = 1000  # numbers


@dataclass(frozen=True)
class Report:
    data: Mapping[str, Any]  # in the design's units; may hold arrays
    text: str
    answered: bool = True
    interrupted: bool = False  # by Ctrl+C, so that it holds only what was found by then


def json_pieces(value: Any) -> Iterator[str]:
    """In ASCII, which any terminal takes, and with null for a number that is not finite.

    Each long array is a piece of its own, so that a long run's text need not be in memory all at once.
    """
    if isinstance(value, dict) and _has_long_array(value):
        for place, (key, each) in enumerate(value.items()):
            yield f"{',' if place else '{'}{json.dumps(str(key))}:"
            yield from json_pieces(each)
        yield "}"
    elif isinstance(value, list) and _has_long_array(value):
        for place, each in enumerate(value):
            yield "," if place else "["
            yield from json_pieces(each)
        yield "]"
    else:
        text = to_json(value, inf_nan_mode="null", fallback=lambda array: array.tolist()).decode()
        yield text if text.isascii() else re.sub(r"[^\x00-\x7f]", lambda found: json.dumps(found[0])[1:-1], text)


def _has_long_array(value: Any) -> bool:
    """A list is judged by its first entry."""
    if isinstance(value, dict | list):
        return any(map(_has_long_array, value.values() if isinstance(value, dict) else value[:1]))
    return bool(getattr(value, "size", 0) > _LONG_ARRAY)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 0) -> str:
    """Aligned columns: text to the left in the first few, and numbers to the right in the rest."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligns = "<" * text_columns + ">" * (len(header) - text_columns)
    return "\n".join(
        "  ".join(f"{cell:{align}{width}}" for cell, align, width in zip(line, aligns, widths, strict=True)).rstrip()
        for line in lines
    )


def interference_cell(c: Configuration) -> str:
    pairs = known_interference(c)
    return "unknown" if pairs is None else interference_text(pairs)


def unit_fields(machine: Machine) -> dict[str, str]:
    return {"length_unit": machine.units.length, "angle_unit": machine.units.angle}


def configuration_fields(c: Configuration) -> dict[str, Any]:
    units, family = c.machine.units, c.machine.family
    fields = {
        "q": c.q / units.scales(family.drives),
        "pose": c.pose / units.scales(family.pose),
        "position": c.position,
        "rotation": c.rotation,
        "within_limits": c.within_limits,
        "interference": known_interference(c),
        "forward_margin": c.forward_margin,
        "inverse_margin": c.inverse_margin,
    }
    if family.redundant:
        fields["misfit"] = c.misfit / units.scale(family.drives[family.redundant[0]].kind)
    return fields


@contextmanager
def progress_line(activity: str) -> Iterator[Progress]:
    """Progress on standard error: one line that counts up on a terminal, and a single notice in a log."""
    live = sys.stderr.isatty()
    print(f"{activity}…", end="" if live else "\n", file=sys.stderr, flush=True)
    shown = -1

    def show(fraction: float) -> None:
        nonlocal shown
        if live and (percent := int(100 * fraction)) != shown:
            shown = percent
            print(f"\r{activity}… {percent:3d}%", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if live:
            print("\r" + " " * (len(activity) + 6), end="\r", file=sys.stderr)
