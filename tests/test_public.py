"""What is public stays as it is.

tests/data/public.txt lists it. After a release a line there may only gain optional arguments. To add to it, run
`python -m tests.test_public`.
"""

import importlib
import inspect
import re
from operator import attrgetter

import kinematics
from tests.support import ROOT

PINNED = ROOT / "tests/data/public.txt"
MANUAL = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
LIBRARY = MANUAL[ROOT / "docs/library.md"]


def names_in(text):
    return re.findall(r"`([\w.]+)[^`]*`", text)


def table(heading):
    """The rows, as lists of cells, of the table in library.md that has that first heading."""
    rows = re.search(rf"^\| {heading} \|.*\n\|-.*\n((?:\|.*\n)+)", LIBRARY, re.MULTILINE)[1]
    return [row.strip("|").split("|") for row in rows.splitlines()]


def listed(owner):
    return [name for row in table(f"`{owner}`") for name in names_in(row[0])]


def analyses():
    return [
        (f"kinematics.analysis.{names_in(row[0])[0]}", name) for row in table("Module") for name in names_in(row[1])
    ]


def arguments(function):
    """The signature without its annotations, whose spelling is no part of the promise."""
    if hasattr(function, "model_fields"):
        return f"({', '.join(function.model_fields)})"
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(bare)))


def described(name, thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return f"{name} < {thing.__base__.__name__}"
    made_by_users = inspect.isclass(thing) and ".analysis." in name
    return name + arguments(thing) if made_by_users or inspect.isroutine(thing) else name


def surface():
    machine = kinematics.load("tripod-3prrs")
    examples = {"Machine": machine, "Configuration": machine.home, "Batch": machine.forward_many([machine.home.q])}
    lines = [described(f"kinematics.{name}", getattr(kinematics, name)) for name in kinematics.__all__]
    for owner, example in examples.items():
        lines += [described(f"kinematics.{owner}.{name}", getattr(example, name)) for name in listed(owner)]
    for module, name in analyses():
        lines.append(described(f"{module}.{name}", attrgetter(name)(importlib.import_module(module))))
    return sorted(lines)


def test_the_package_exports_what_the_manual_lists():
    assert sorted(kinematics.__all__) == sorted(listed("kinematics"))


def test_the_examples_import_only_what_is_listed():
    text = "\n".join(MANUAL.values())
    imports = re.findall(r"from (kinematics\.analysis\.[\w.]+) import (.*)", text)
    used = {(module, name) for module, names in imports for name in names.split(", ")}
    for module in re.findall(r"from kinematics\.analysis import (\w+)", text):
        used |= {(f"kinematics.analysis.{module}", name) for name in re.findall(rf"\b{module}\.(\w+)\(", text)}
    assert used <= {(module, name.partition(".")[0]) for module, name in analyses()}
    assert not re.findall(r"(?:from|import) kinematics\.(?!analysis)\w+", text)


def test_names_and_signatures_are_as_pinned():
    assert surface() == PINNED.read_text(encoding="utf-8").splitlines()


if __name__ == "__main__":
    PINNED.write_text("\n".join(surface()) + "\n", encoding="utf-8")
