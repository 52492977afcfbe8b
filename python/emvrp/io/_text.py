"""The one place where a file becomes text."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emvrp._errors import InputError, LimitError

FilePath = str | os.PathLike[str]

MOST_BYTES = 1 << 30
MOST_ROWS = 2_000_000
MOST_MATRIX_ROWS = 20_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of every complaint."""
    try:
        yield
    except (InputError, LimitError) as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None


def read_bytes(path: FilePath) -> bytes:
    try:
        size = Path(path).stat().st_size
        with Path(path).open("rb") as file:
            data = b"" if size > MOST_BYTES else file.read(size + 1 if size else MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}") from None
    if max(size, len(data)) > MOST_BYTES:
        raise LimitError(f"the file is larger than the limit of {MOST_BYTES >> 20} MiB")
    if not data.strip():
        raise InputError("the file is empty")
    return data


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    return data.decode(encoding, errors="replace")
