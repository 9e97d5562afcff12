"""The hidden `.part` file that a save writes first, and clearing away those that killed programs left.

A draft is locked for as long as its save lasts, and the system drops the lock when the process ends, however it ends.
"""

import os
import platform
import re
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

_NAME = re.compile(r"\.(?:(?P<host>[0-9a-f]{8})-)?[0-9a-f]{32}\.part")
_HOST = f"{zlib.crc32(os.fsencode(platform.node())):08x}"
# In seconds. Where a lock may be out of sight, as another computer's is, only a draft this long untouched is removed.
_ABANDONED_AFTER = 3600


@contextmanager
def new_draft(folder: Path) -> Iterator[tuple[Path, BinaryIO]]:
    """An empty draft, open for writing. It stays locked once closed, and is removed at the end unless renamed."""
    _remove_abandoned(folder)
    while True:
        path = folder / f".{_HOST}-{uuid4().hex}.part"
        with ExitStack() as stack:
            stack.callback(path.unlink, missing_ok=True)
            file = stack.enter_context(path.open("xb"))
            _hold_lock(file, stack)
            if path.exists():  # or else another save cleared it away in the instant before it was locked
                yield path, file
                return


def _remove_abandoned(folder: Path) -> None:
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if name := _NAME.fullmatch(entry.name):
                with suppress(OSError):  # it is in use, already gone, or someone else's
                    _remove_if_abandoned(entry, is_local=name["host"] == _HOST)


if sys.platform == "win32":

    def _hold_lock(file: BinaryIO, stack: ExitStack) -> None:
        """Windows itself refuses to remove an open file."""

    def _remove_if_abandoned(entry: os.DirEntry[str], *, is_local: bool) -> None:
        if _is_old(entry):
            Path(entry).unlink()

else:
    import fcntl

    def _hold_lock(file: BinaryIO, stack: ExitStack) -> None:
        holder = os.dup(file.fileno())
        stack.callback(os.close, holder)
        with suppress(OSError):  # some file systems have no locks
            fcntl.flock(holder, fcntl.LOCK_EX)

    def _remove_if_abandoned(entry: os.DirEntry[str], *, is_local: bool) -> None:
        if not entry.is_file(follow_symlinks=False):
            return
        with Path(entry).open("rb") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return
            except OSError:  # there are no locks here, so finding none proves nothing
                is_local = False
            if is_local or _is_old(entry):
                Path(entry).unlink()


def _is_old(entry: os.DirEntry[str]) -> bool:
    return time.time() - entry.stat().st_mtime > _ABANDONED_AFTER
