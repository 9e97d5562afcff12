"""Lists and lengths for the notes of an import."""

from collections.abc import Iterable

from kinematics.basics.errors import listed_briefly

_MOST_NAMES = 24


def some(names: Iterable[str]) -> str:
    """As `listed`, but each once, and a very long list is cut short."""
    return listed_briefly(dict.fromkeys(names), _MOST_NAMES)


def millimetres(metres: float) -> str:
    return f"{float(f'{1000 * metres:.2g}'):g} mm"


class Notes:
    """Sentences that are each about several things, whose names stand for the `{}` in them."""

    def __init__(self) -> None:
        self._names: dict[str, list[str]] = {}

    def add(self, sentence: str, *names: str) -> None:
        if names or "{}" not in sentence:
            self._names.setdefault(sentence, []).extend(names)

    def sentences(self) -> list[str]:
        return [sentence.replace("{}", some(names), 1) for sentence, names in self._names.items()]
