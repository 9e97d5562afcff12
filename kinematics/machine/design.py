"""A design: the values of a TOML file, together with the text that they came from."""

from __future__ import annotations

import copy
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError, field_validator

from kinematics.basics.errors import DesignError, suggestion
from kinematics.basics.units import Units
from kinematics.families import build_family, family_class, family_names
from kinematics.machine.entries import TABLE, Entries, checked_entries
from kinematics.model.family import Family, Key
from kinematics.model.sections import FORMAT, Common, Heading
from kinematics.text.disk import decoded, is_unicode, read_bytes, read_text, replacing
from kinematics.text.robot_formats import refuse_robot_format
from kinematics.text.toml import rewritten
from kinematics.text.validation_errors import complaint, refuse_newer, syntax_complaint
from resources import PRESETS

MOST_BYTES = 4 * 2**20


def presets() -> list[str]:
    """The names of the designs that come with Strutwork."""
    return names_in(PRESETS)


def names_in(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.toml"))


def located(source: str | os.PathLike[str], folder: Path, noun: str) -> Path:
    """The file of that name or, if there is none, the one in `folder`. Messages call those by `noun`."""
    path, name = Path(source), os.fspath(source)
    if not os.path.isfile(path) and name.lower() in names_in(folder):  # noqa: PTH113 (Path's raises on a long name)
        return folder / f"{name.lower()}.toml"
    if not os.path.exists(path) and not path.suffix:  # noqa: PTH110
        raise DesignError(f"{name}: there is no such file or {noun}. {suggestion(name, names_in(folder))}")
    return path


@cache
def preset_design(name: str) -> Design:
    """Unlike `Design.read`, this never takes a file of that name in its place."""
    return Design.parse(read_text(PRESETS / f"{name}.toml", MOST_BYTES), name)


def preset_designs() -> dict[str, Design]:
    return {name: preset_design(name) for name in presets()}


class _KnownHeading(Heading):
    @field_validator("family")
    @classmethod
    def _is_known(cls, name: str) -> str:
        if name not in family_names():
            raise ValueError(f"is {name!r}, which is not a known family. {suggestion(name, family_names())}")
        return name


@dataclass(frozen=True)
class Design:
    """Two designs are equal when their values are, which describe the machine."""

    values: dict[str, Any]
    text: str = field(compare=False)
    origin: str = field(compare=False)  # what messages call it
    code_page_guessed: bool = field(default=False, compare=False)
    entries: Entries = field(default_factory=dict, compare=False)  # the [studies] table, which is not among the values

    @classmethod
    def parse(cls, text: str, origin: str) -> Design:
        if not text.strip():
            raise DesignError(f"{origin}: the file is empty.")
        try:
            values = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            if "\u00a0" in text:  # no-break spaces come with text copied from a web page
                return cls.parse(text.replace("\u00a0", " "), origin)
            raise syntax_complaint(error, text, origin) from None
        entries = checked_entries(values.pop(_spelling(values, TABLE), {}), origin)
        return cls(values, text, origin, entries=entries)

    @classmethod
    def read(cls, source: str | os.PathLike[str]) -> Design:
        """The design in a file or, if there is no such file, the preset of that name."""
        path = located(source, PRESETS, "preset")
        refuse_robot_format(path)
        raw, origin = read_bytes(path, MOST_BYTES), os.fspath(source)
        return replace(cls.parse(decoded(raw, origin), origin), code_page_guessed=not is_unicode(raw))

    def is_of(self, family: str) -> bool:
        """Whether it names that family, valid or not."""
        return str(self.get(("family",))).strip().lower() == family

    def without_origin(self, error: object) -> str:
        """An error's message, for a reader who knows which design it is about."""
        return str(error).replace(f"{self.origin}: ", "")

    def validated(self) -> Common:
        """The values, checked and in the library's units. The result also has the family's own tables."""
        refuse_newer(self.get(("format",)), FORMAT, self.origin)
        try:
            words = {key: value for key, value in self.values.items() if key.lower() in Heading.model_fields}
            heading = _KnownHeading.model_validate(self._with_misspelt_heading(words))
            units = Units(heading.length_unit, heading.angle_unit)
            return _file_model(heading.family).model_validate(self.values, context=units)
        except ValidationError as error:
            raise self._misplaced_key() or complaint(error, self.origin) from None

    def family(self) -> Family:
        """Its geometry alone, without the cost of limits and a home. Raises `DesignError` or `Fault`."""
        return build_family(self.validated())

    def _misplaced_key(self) -> DesignError | None:
        """A top-level key that is written below a table's heading belongs to that table, which is easily missed."""
        for name, table in self.values.items():
            for key in table if isinstance(table, dict) else ():
                if key.lower() in ("gravity", "floor", *Heading.model_fields):
                    return DesignError(f"{self.origin}: {key} is inside [{name}]. Move it above the first table.")
        return None

    def _with_misspelt_heading(self, words: dict[str, Any]) -> dict[str, Any]:
        """Add any key that looks like a missing one, so that it gets a suggestion."""
        missing = set(Heading.model_fields) - {key.lower() for key in words}
        near = {key for key in self.values if get_close_matches(key.lower(), missing)}
        return words | {key: self.values[key] for key in near - set(Common.model_fields)}

    def get(self, key: Key) -> Any:
        """A value as written, or None."""
        value: Any = self.values
        for step in key:
            if value is None:
                break
            value = value[step] if isinstance(step, int) else value.get(_spelling(value, step))
        return value

    def edited(self, changes: Mapping[Key, Any]) -> Design:
        """A copy with some values replaced, in the file's units. None removes one."""
        values = copy.deepcopy(self.values)
        for key, value in changes.items():
            parent: Any = values
            for step in key[:-1]:
                parent = parent[step] if isinstance(step, int) else parent.setdefault(_spelling(parent, step), {})
            last = key[-1] if isinstance(key[-1], int) else _spelling(parent, key[-1])
            if value is not None:
                parent[last] = value
            elif isinstance(last, int) or last in parent:
                del parent[last]
        return replace(self, values=values)

    def toml(self) -> str:
        """The original text with only the edited values rewritten, so that comments and layout stay."""
        spelt = _spelling(tomllib.loads(self.text), TABLE)
        return rewritten(self.text, self.values | ({spelt: self.entries} if self.entries else {}))

    def save(self, path: Path) -> None:
        with replacing(path) as file:
            file.write(self.toml().encode())


def _spelling(table: Mapping[str, Any], key: str) -> str:
    """The key as this table spells it, which may be in another letter case."""
    return key if key in table else next((k for k in table if k.lower() == key), key)


@cache
def _file_model(family: str) -> type[Common]:
    """The tables that every design has, together with that family's own."""
    own = family_class(family).Spec
    return own if issubclass(own, Common) else type("DesignFile", (Common, own), {"__module__": __name__})
