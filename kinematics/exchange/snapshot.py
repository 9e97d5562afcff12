"""Snapshots: a whole piece of work in one zip file. docs/files.md describes the format."""

import io
import json
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from kinematics.analysis.result import Result, result_type
from kinematics.basics.errors import DesignError
from kinematics.exchange.anchors import anchors_of, restore_states
from kinematics.machine.design import MOST_BYTES, Design
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.schema import Number
from kinematics.solvers.results import CLOSED
from kinematics.text.disk import decoded, replacing
from kinematics.text.inputs import note_input
from kinematics.text.robot_formats import refuse_robot_format
from kinematics.text.validation_errors import complaint, refuse_newer

SUFFIX = ".strut"
FORMAT = 1
MOST_UNPACKED = 2 * 2**30
_MANIFEST, _DESIGN, _PREVIEW, _ARRAY = "snapshot.json", "design.toml", "preview.png", "$array"


@dataclass(frozen=True)
class Snapshot:
    configuration: Configuration  # which holds the machine, and so the design
    title: str = ""
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # the camera's and each panel's
    results: Mapping[str, Result] = field(default_factory=dict)
    preview: bytes = b""  # a PNG


class Cover(BaseModel, defer_build=True):
    """What a gallery shows of a snapshot."""

    format: int
    title: str
    saved: datetime
    machine: str
    preview: bytes = b""


class _Stored(BaseModel, defer_build=True):
    state: list[Number]
    q: list[Number]
    pose: list[Number]
    held: tuple[int, ...]


class _StoredResult(BaseModel, defer_build=True):
    kind: str
    fields: dict[str, Any]
    anchors: dict[str, list[Number]] = {}


class _Manifest(Cover):
    configuration: _Stored
    settings: dict[str, dict[str, Any]]
    results: dict[str, _StoredResult]


def is_snapshot(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or zipfile.is_zipfile(path)


def save_snapshot(snapshot: Snapshot, path: str | os.PathLike[str]) -> None:
    """Write the file atomically: whatever goes wrong, an older one stays whole."""
    c = snapshot.configuration
    manifest = {
        "format": FORMAT,
        "title": snapshot.title,
        "saved": datetime.now().astimezone().isoformat(),
        "machine": c.machine.name,
        "configuration": {
            "state": c.machine.family.stored_state(c.state, c.q).tolist(),
            "q": c.q.tolist(),
            "pose": c.pose.tolist(),
            "held": c.held,
        },
        "settings": {name: dict(values) for name, values in snapshot.settings.items()},
        "results": {name: _stored_result(c.machine, result) for name, result in snapshot.results.items()},
    }
    with replacing(Path(path)) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def stored(value: np.ndarray | np.generic) -> Any:
            if isinstance(value, np.generic):
                return value.item()
            name = f"arrays/{len(archive.namelist())}.npy"
            with archive.open(name, "w", force_zip64=True) as member:
                np.save(member, value, allow_pickle=False)
            return {_ARRAY: name}

        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1, default=stored))
        archive.writestr(_DESIGN, c.machine.design.toml())
        archive.writestr(_PREVIEW, snapshot.preview)


def _stored_result(machine: Machine, result: Result) -> dict[str, Any]:
    fields = result.model_dump()
    return {"kind": result.kind, "fields": fields, "anchors": anchors_of(machine.family, fields)}


def read_cover(path: Path) -> Cover:
    with _opened(path) as archive:
        return Cover.model_validate(json.loads(archive.read(_MANIFEST)) | {"preview": archive.read(_PREVIEW)})


def load_snapshot(path: str | os.PathLike[str]) -> Snapshot:
    """Raises `DesignError` for a file that is missing, damaged or from a newer version."""
    with _opened(Path(path)) as archive:

        def with_arrays(table: dict[str, Any]) -> Any:
            if _ARRAY not in table:
                return table
            array = np.lib.format.read_array(io.BytesIO(archive.read(table[_ARRAY])), allow_pickle=False)
            array.flags.writeable = False
            return array

        manifest = _Manifest.model_validate(json.loads(archive.read(_MANIFEST), object_hook=with_arrays))
        if archive.getinfo(_DESIGN).file_size > MOST_BYTES:
            raise DesignError(f"{path}: {_DESIGN} is larger than the limit of {MOST_BYTES // 2**20} MB.")
        origin = f"{path}: {_DESIGN}"
        checked = Machine(Design.parse(decoded(archive.read(_DESIGN), origin), origin))
        machine = Machine(replace(checked.design, origin=manifest.machine))  # a design with no name goes by that
        return Snapshot(
            _configuration(machine, manifest.configuration, str(path)),
            manifest.title,
            manifest.settings,
            {name: _result(machine, stored, f"{path}: results.{name}") for name, stored in manifest.results.items()},
            archive.read(_PREVIEW),
        )


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    """The archive, if it is of a known format, with every failure to read it turned into a `DesignError`."""
    note_input(path)
    refuse_robot_format(path)
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
                raise DesignError(f"{path}: unpacks to more than the limit of {MOST_UNPACKED // 2**30} GB.")
            refuse_newer(json.loads(archive.read(_MANIFEST))["format"], FORMAT, str(path))
            yield archive
    except DesignError:
        raise
    except ValidationError as error:
        raise complaint(error, f"{path}: {_MANIFEST}") from None
    except zipfile.BadZipFile as error:
        raise DesignError(f"{path}: the snapshot is damaged or cut short: {error}.") from None
    except OSError as error:
        raise DesignError(f"{path}: cannot be read: {error.strerror or error}.") from None
    except KeyError as error:
        raise DesignError(f"{path}: the snapshot is damaged, or is no snapshot: {_missing(error)}.") from None
    except (ValueError, LookupError, TypeError, EOFError, RuntimeError, MemoryError, zlib.error) as error:
        raise DesignError(
            f"{path}: the snapshot is damaged: {error.args[0] if error.args else 'it ends early'}."
        ) from None


def _missing(error: KeyError) -> str:
    """The name that a zip archive or a JSON object lacks. Both put it in single quotes."""
    quoted = re.search(r"'([^']*)'", str(error))
    return f"{quoted[1] if quoted else error} is missing"


def _configuration(machine: Machine, stored: _Stored, origin: str) -> Configuration:
    family = machine.family
    for name, wanted in (("q", family.drives), ("pose", family.pose), ("held", family.spares)):
        if (count := len(getattr(stored, name))) != len(wanted):
            raise DesignError(f"{origin}: configuration.{name} has {count} values; its design needs {len(wanted)}.")
    if any(index not in spares for index, spares in zip(stored.held, family.spares, strict=True)):
        raise DesignError(f"{origin}: configuration.held names drives that are not spare.")
    c = Configuration(
        machine, family.restored_state(np.array(stored.state)), np.array(stored.q), np.array(stored.pose), stored.held
    )
    rigid = np.abs(c.rotation @ c.rotation.T - np.eye(3)).max() <= CLOSED
    if not (rigid and np.abs(family.closure(c.state, c.q).error).max() <= CLOSED):
        raise DesignError(f"{origin}: configuration.state does not fit the design saved with it.")
    return c


def _result(machine: Machine, stored: _StoredResult, origin: str) -> Result:
    model = result_type(stored.kind)
    if model is None:
        raise DesignError(f"{origin} is of kind {stored.kind!r}, from a newer Strutwork. Upgrade to open it.")
    restore_states(machine.family, stored.fields, stored.anchors)
    try:
        return model.model_validate(stored.fields)
    except ValidationError as error:
        raise complaint(error, origin) from None
