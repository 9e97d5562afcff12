"""No command writes over its own input."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kinematics.text.inputs import note_input, protecting_inputs


@contextmanager
def inputs_protected(parser: argparse.ArgumentParser, options: argparse.Namespace) -> Iterator[None]:
    """Refuse at once an output that another argument names too, and other inputs as soon as they come to light.

    An output is `--out`, or any argument whose metavar starts with OUT. A file that no argument names, such as
    one in an output folder, is checked when it is about to be written.
    """
    outputs: list[Path] = []
    others: list[Path] = []
    for action in parser._actions:
        given = getattr(options, action.dest, None)
        values = given if isinstance(given, list) else [given]
        paths = [Path(value) for value in values if isinstance(value, str | Path)]
        if action.dest == "out" or str(action.metavar).startswith("OUT"):
            outputs += paths
        elif action.choices is None:
            others += paths
    with protecting_inputs(outputs):
        for path in others:
            note_input(path)
        yield
