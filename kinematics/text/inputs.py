"""Keeping a job from writing over a file that it reads. Outside `protecting_inputs`, nothing is noted or refused."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class _Job:
    outputs: list[Path]
    inputs: list[Path] = field(default_factory=list)


_jobs: list[_Job] = []  # not a context variable, since a job's worker threads read and write for it too


@contextmanager
def protecting_inputs(outputs: Iterable[Path]) -> Iterator[None]:
    """Meanwhile, raise `ValueError` as soon as one of `outputs` is read, or a file that was read is to be written."""
    _jobs.append(_Job(list(outputs)))
    try:
        yield
    finally:
        _jobs.pop()


def note_input(path: Path) -> None:
    for job in _jobs:
        job.inputs.append(path)
        for output in job.outputs:
            _refuse_same_file(output, path)


def check_output(path: Path) -> None:
    for job in _jobs:
        for source in job.inputs:
            _refuse_same_file(path, source)


def _refuse_same_file(output: Path, source: Path) -> None:
    """The file system is asked, since it alone knows about links and case. A terminal or a pipe loses nothing."""
    try:
        written = Path(os.path.realpath(output))  # as a save does, which also gets past "missing/.."
        same = written.is_file() and written.samefile(source)
    except (OSError, ValueError):  # one of them is no file
        return
    if same:
        what = "an input" if output == source else f"the same file as {source}, an input"
        raise ValueError(f"{output}: this is {what} of the command, and would be lost. Give the output another name.")
