"""A design's fields and faults as the window's forms name them, in place of the file's keys."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import partial

from kinematics.basics.errors import DesignError
from kinematics.machine.machine import Machine
from kinematics.model.family import Key
from kinematics.model.sections import BODY_GAP
from kinematics.text.validation_errors import field_name

_CONNECTION = re.compile(r"geometry\.(?:legs\.[^.\s]+\.)?(joint|rod|link|leg)s\.([^.\s]+)(?:\.(\w+))?(?= )")
_LIMIT = re.compile(r"^limits\.(\S+)(?: \(entry (\d+)[^)]*\))? (.*)", re.MULTILINE)
_OF_A_LINK = re.compile(r"^mass\.(.+)\.(mass|centre|inertia|length) ", re.MULTILINE)
_OF_A_SHAPE = re.compile(
    r"^(?:shapes|obstacles)\.(.+)\.(radius|length|thickness|border|joint|layer|size) ", re.MULTILINE
)
_MAGNITUDES = {"rate": "rate", "force": "force", "acceleration": "acceleration"}
_COMMON = {
    "platform_mass.mass": "The payload's mass",
    "platform_mass.centre": "The payload's centre",
    "platform_mass.inertia": "The payload's inertia",
    "motors.inertia": "The rotor's inertia",
    "motors.gear_ratio": "The gear ratio",
    "motors.lead": "The lead",
    "motors.viscous": "The viscous friction",
    "motors.coulomb": "The Coulomb friction",
    "gravity": "Gravity",
    "geometry.base": "The base",
    "geometry.platform": "The platform",
    "geometry": "This geometry",
}


def has_expressions(machine: Machine) -> bool:
    """Whether the numbers of its design may be expressions."""
    return any(parameter.written is not None for parameter in machine.parameters)


def heading(table: Key) -> str:
    """Of the fields in one table of the design, such as "Mass · crank"."""
    words = (str(step + 1) if isinstance(step, int) else step for step in table if step != "geometry")
    text = " · ".join(words).replace("_", " ")
    return text[:1].upper() + text[1:]


def in_words_of_form(error: DesignError, machine: Machine) -> str:
    """A message about an edit, with the fields' labels in place of the file's name and keys."""
    message = machine.design.without_origin(error)
    if has_expressions(machine):
        labels = {parameter.key[-1]: parameter.label for parameter in machine.parameters if len(parameter.key) > 2}
        message = _CONNECTION.sub(partial(_connection_in_words, labels), message)
    uses = Counter(parameter.label for parameter in machine.parameters)
    for parameter in machine.parameters:
        table = heading(parameter.key[:-1]) if uses[parameter.label] > 1 else ""
        name = f"{parameter.label} (under {table})" if table else parameter.label
        message = message.replace(f"{field_name(parameter.key)} ", f"{name} ")
    for key, name in _COMMON.items():
        message = re.sub(rf"^{re.escape(key)} ", f"{name} ", message, flags=re.MULTILINE)
    message = _OF_A_LINK.sub(r"The \2 of \1 ", message)
    message = _OF_A_SHAPE.sub(r"The \2 of \1 ", message)
    return _LIMIT.sub(partial(_limit_in_words, machine), message)


def _connection_in_words(labels: Mapping[str | int, str], key: re.Match[str]) -> str:
    noun, name, field = key.groups()
    return f"{labels.get(field, field.capitalize())} of {noun} {name}" if field else f"{noun.capitalize()} {name}"


def _limit_in_words(machine: Machine, fault: re.Match[str]) -> str:
    key, entry, cause = fault.groups()
    table, _, coordinate = key.lower().partition(".")
    if rating := _MAGNITUDES.get(table.removeprefix("pose_")):
        cause = "must be greater than 0." if cause.startswith("must be a positive") else cause
        return f"The greatest {rating} of {coordinate or 'a drive'} {cause}"
    if table == BODY_GAP:
        return "The body gap must be 0 or more."
    members = [machine.limits.coordinates[index].symbol for index in machine.limits.groups.get(table, ())]
    own = members[int(entry) - 1 :] if entry and (table == "q" or int(entry) > 1) else []
    return f"The range of {coordinate or next(iter(own), table.replace('_', ' '))} {cause}"
