"""The file that the open design came from, and whether someone else has changed it since."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from kinematics import DesignError
from kinematics.machine.design import Design


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class DesignFile:
    path: Path  # absolute, since a recovery may start in another folder
    digest: str  # of the text that this window last read or wrote there

    @classmethod
    def holding(cls, path: Path, text: str) -> Self:
        return cls(path.absolute(), _digest(text))

    def would_lose_changes(self, target: Path) -> bool:
        """Whether `target` is this file and now holds another text. Times are not compared, since tools reset them."""
        try:
            if not (target.is_file() and target.samefile(self.path)):
                return False
        except OSError:
            return False  # the file is gone, or else saving will say what is wrong
        try:
            return _digest(Design.read(target).text) != self.digest
        except DesignError:
            return True
