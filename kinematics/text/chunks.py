"""Reading a large file a piece at a time."""

import itertools
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path

from kinematics.basics.errors import DesignError
from kinematics.text.disk import decoded, reading

CHUNK_BYTES = 2**22


def read_chunks(path: Path, most_bytes: int) -> Generator[bytes, None, None]:
    """The file in pieces that end with a line. It is opened only once, so it may be a pipe."""
    left = most_bytes
    with reading(path) as file:
        while chunk := file.read(CHUNK_BYTES):
            chunk += file.readline(left)
            left -= len(chunk)
            if left < 0:
                raise DesignError(f"{path}: is larger than the limit of {most_bytes / 2**30:g} GB for a table.")
            yield chunk


def decoded_lines(first: bytes, rest: Iterable[bytes], origin: str) -> Iterator[str]:
    """The lines of a file's chunks, without their ends."""
    is_wide = b"\0" in first  # UTF-16 and UTF-32 cannot be cut at the byte of a line's end
    for chunk in [b"".join([first, *rest])] if is_wide else itertools.chain([first], rest):
        yield from text_lines(decoded(chunk, origin))


def text_lines(text: str) -> list[str]:
    """Without a byte-order mark, or the end-of-file mark of DOS."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\n").rstrip("\x1a").split("\n")
