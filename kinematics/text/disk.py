"""The one place where files are read as text and written."""

import codecs
import errno
import locale
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from kinematics.basics.errors import DesignError
from kinematics.text.drafts import new_draft
from kinematics.text.inputs import check_output, note_input

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZIP = b"PK\3\4"
# The error handler "surrogateescape" leaves each byte that it cannot decode at U+DC00 plus its value.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def decoded(raw: bytes, origin: str) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or a Windows code page, with its line ends made "\\n"."""
    if raw.startswith(_ZIP):
        raise DesignError(f"{origin}: this is a workbook, a snapshot or another zip file, where plain text is needed.")
    wide = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if wide is None and b"\0" in raw[:2]:
        wide = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    with suppress(UnicodeDecodeError):
        text = raw.decode(wide) if wide else _narrow_text(raw)
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise DesignError(f"{origin}: this is not a text file. If it should be one, save it as UTF-8.")


def _narrow_text(raw: bytes) -> str:
    """UTF-8, or else the system's code page. Failing both, each byte that is not UTF-8 counts as Windows-1252."""
    raw = raw.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", locale.getencoding()):
        with suppress(UnicodeDecodeError):
            return raw.decode(encoding)
    return raw.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)


def is_unicode(raw: bytes) -> bool:
    """False for text in a code page, which `decoded` has to guess."""
    return b"\0" in raw or raw.decode("utf-8", "ignore").encode() == raw


def read_text(path: Path, most_bytes: int) -> str:
    return decoded(read_bytes(path, most_bytes), str(path))


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """An input, which the running command may then not write over. Raises `DesignError` if it cannot be read."""
    note_input(path)
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise DesignError(f"{path}: cannot be read: {error.strerror}.") from None


def read_bytes(path: Path, most_bytes: int) -> bytes:
    with reading(path) as file:
        raw = file.read(most_bytes + 1)
    if len(raw) > most_bytes:
        raise DesignError(f"{path}: is larger than the limit of {most_bytes / 2**20:g} MB for this kind of file.")
    return raw


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` only once it is whole and on disk."""
    check_output(path)
    if path.exists() and not path.is_file():  # a pipe or a device must be written to, not replaced
        with path.open("wb") as stream:
            yield stream
        return
    if path.exists() and not os.access(path, os.W_OK):  # a rename would not ask
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    path = path.resolve()  # so that a symbolic link stays one
    try:
        with new_draft(path.parent) as (draft, file):
            yield file
            file.flush()
            os.fsync(file.fileno())
            file.close()  # Windows renames no open file
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
