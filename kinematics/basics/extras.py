"""Optional dependencies, which pyproject.toml lists as extras."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def needing_extra(extra: str, library: str, purpose: str) -> Iterator[None]:
    """Put round the import of an optional library. Without it, a `ValueError` gives the command that installs it."""
    try:
        yield
    except ImportError as error:
        missing = isinstance(error, ModuleNotFoundError)
        need = f"{purpose} needs {library}" + ("" if missing else f", which cannot be loaded ({error})")
        raise ValueError(f'{need}. In the project\'s folder: pip install ".[{extra}]"') from None
