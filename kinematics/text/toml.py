"""Writing TOML without disturbing its comments and layout."""

from collections.abc import MutableMapping
from typing import Any


def rewritten(text: str, values: dict[str, Any]) -> str:
    """The text with only those of its values rewritten that differ."""
    import tomlkit

    document = tomlkit.parse(text)
    _rewrite(document, values)
    return tomlkit.dumps(document)


def _rewrite(old: Any, new: Any) -> None:
    """Make a tomlkit table or array equal to plain values, touching only the entries that differ."""
    if isinstance(new, dict):
        for key in [key for key in old if key not in new]:
            del old[key]
    for key, value in new.items() if isinstance(new, dict) else enumerate(new):
        present = old.get(key) if isinstance(new, dict) else old[key]
        same_shape = (isinstance(value, dict) and isinstance(present, MutableMapping)) or (
            isinstance(value, list) and isinstance(present, list) and len(value) == len(present)
        )
        if same_shape and _is_reordered(present, value):
            tables = {name: present[name] if name in present else _laid_out(value[name]) for name in value}
            del old[key]
            old[key] = tables
            _rewrite(old[key], value)
        elif same_shape:
            _rewrite(present, value)
        elif present != value:
            old[key] = _laid_out(value)


def _is_reordered(old: Any, new: Any) -> bool:
    """Whether `new` is a table of tables or lists, such as links, whose order would be lost with new keys put last."""
    if not (isinstance(new, dict) and all(isinstance(each, dict | list) for each in new.values())):
        return False
    kept = [key for key in old if key in new]
    return kept != list(new)[: len(kept)]


def _laid_out(value: Any) -> Any:
    """A list of lists gets a line for each, to be easy to read and edit."""
    import tomlkit

    if isinstance(value, dict):
        return {key: _laid_out(item) for key, item in value.items()}
    if isinstance(value, list) and len(value) > 1 and all(isinstance(item, list) for item in value):
        rows = tomlkit.array().multiline(True)
        rows.extend(value)
        return rows
    return value
