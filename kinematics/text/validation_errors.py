"""What is wrong with a file, as sentences that name the file, the field and the cause."""

import re
from collections.abc import Sequence

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from kinematics.basics.errors import DesignError, Fault, suggestion

_MOST = 5
_LONGEST_LINE = 100
_SLIPS = {
    r"[^ -~]\\": "If the line looks garbled, convert the file to UTF-8.",
    r"[“”„‘’]": 'Use straight quotation marks, as in "mm".',
    r"[−–]\d": "Use a plain hyphen as the minus sign.",
    r"=\s*-?\d+,\d": "Write decimals with a point, and put a list in square brackets.",
    r"=\s*-?[\d.]+\s*[^\W\deE]|\d\s*°": "Write the number without its unit.",
    r"(?<!\w)\.\d|\d\.(?!\d)": "A decimal point needs a digit on each side.",
    r"=\s*[^\W\d]": "Put text in quotation marks.",
}
_NEEDS = {
    "finite_number": "a finite number",
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "tuple_type": "a list in square brackets",
    "list_type": "a list in square brackets",
    "model_type": "a table",
    "dict_type": "a table",
    "greater_than": "greater than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
}


def field_name(location: Sequence[int | str]) -> str:
    """Such as "geometry.base (entry 3, value 2)", counting from 1."""
    keys = ".".join(key for key in location if isinstance(key, str))
    places = [index + 1 for index in location if isinstance(index, int)]
    counted = ", ".join(f"{word} {place}" for word, place in zip(("entry", "value"), places, strict=False))
    return f"{keys} ({counted})" if counted else keys


def _sentence(detail: ErrorDetails) -> str:
    location, kind, context = detail["loc"], detail["type"], detail.get("ctx", {})
    given = repr(detail["input"])
    given = given if len(given) <= 40 else given[:39] + "…"
    if kind == "value_error":
        cause = str(context["error"])
        location += (context["error"].key,) if isinstance(context["error"], Fault) else ()
    elif kind == "missing":
        cause = "is missing"
    elif kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        cause = f"is {given}. {suggestion(str(detail['input']), choices)}"
    elif kind in _NEEDS:
        cause = f"is {given}; it must be {_NEEDS[kind].format(**context)}"
    else:
        cause = f"is not valid: {detail['msg']}"
    return f"{field_name(location)} {cause}".strip() + ("" if cause[-1] in ".?" else ".")


def refuse_newer(number: object, newest: int, origin: str) -> None:
    """Check a file's `format` before all else, since a newer one may differ in any way."""
    if isinstance(number, int) and number > newest:
        raise DesignError(
            f"{origin}: format is {number}: the file is from a newer Strutwork. "
            f"This one reads up to {newest}; upgrade it."
        )


def syntax_complaint(error: Exception, text: str, origin: str) -> DesignError:
    """The TOML parser's error, with the line that it points at and the usual cure."""
    message = f"{origin}: the file is not valid TOML: {error}."
    if place := re.search(r"at line (\d+)", str(error)):
        line = text.split("\n")[int(place[1]) - 1].strip()[:_LONGEST_LINE]
        cure = next((cure for slip, cure in _SLIPS.items() if re.search(slip, line.partition("#")[0])), "")
        message += f" {cure}".rstrip() + f"\n    {line}"
    return DesignError(message)


def complaint(error: ValidationError, origin: str) -> DesignError:
    return DesignError("\n".join(f"{origin}: {_sentence(detail)}" for detail in error.errors()[:_MOST]))
