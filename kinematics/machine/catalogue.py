"""The presets, grouped by use, and a search among them. No machine is built for either."""

import tomllib
import unicodedata
from typing import NamedTuple

from kinematics.machine.design import Design, preset_designs
from resources import CATALOGUE

OTHER = "Other"


class Preset(NamedTuple):
    name: str  # as commands take it
    group: str
    design: Design

    @property
    def title(self) -> str:
        return str(self.design.values.get("name", self.name))

    @property
    def description(self) -> str:
        return str(self.design.values.get("description", ""))

    def matches(self, search: str) -> bool:
        """Whether each word of the search is somewhere in its names, group, family or description."""
        text = _plain(" ".join((self.name, self.title, self.group, self.design.values["family"], self.description)))
        return all(word in text for word in _plain(search).split())


def _plain(text: str) -> str:
    """Without case, accents or hyphens, so that "3rps" finds "3-RPS"."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if letter.isalnum() or letter.isspace())


def catalogue() -> list[Preset]:
    """Every preset, group by group."""
    designs, groups = preset_designs(), tomllib.loads(CATALOGUE.read_text(encoding="utf-8"))
    group_of = {name: group for group, names in groups.items() for name in names if name in designs}
    return [Preset(name, group_of.get(name, OTHER), designs[name]) for name in dict.fromkeys([*group_of, *designs])]
