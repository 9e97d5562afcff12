"""The commands. Each module here is one: its name is the command's, and its docstring is the help."""

import argparse
import importlib
import importlib.util
import pkgutil
from typing import TYPE_CHECKING, Any, Protocol, cast

if TYPE_CHECKING:
    from app.report import Report


class Command(Protocol):
    def configure(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, options: argparse.Namespace) -> "Report":
        """Raises `ValueError` for bad input, and `NoAnswer` or returns an unanswered report for no answer."""


def names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_"))


def load(name: str) -> Command:
    return cast(Command, importlib.import_module(f"{__name__}.{name}"))


def summary() -> str:
    lines = (f"  {name:<15}{_docstring(name).splitlines()[0]}" for name in names())
    return "\n".join(["commands:", *lines])


def _docstring(name: str) -> str:
    """Read from the module's code, since importing every command takes over a second."""
    spec: Any = importlib.util.find_spec(f"{__name__}.{name}")
    return str(spec.loader.get_code(spec.name).co_consts[0])
