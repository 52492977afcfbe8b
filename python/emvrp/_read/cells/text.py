"""Reads a file as bytes, text or JSON, within the limits on size that all readers share."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from emvrp._errors import InputError, LimitError
from emvrp._read.cells.encoding import detect_encoding

FilePath = str | os.PathLike[str]

MAX_BYTES = 1 << 30
MAX_ROWS = 2_000_000
MAX_CELLS = 50_000_000
MAX_MATRIX_ROWS = 20_000
MAX_TEXT_MATRIX_ROWS = 7_070  # With its labels, a matrix of this many rows stays within MAX_CELLS.


class MemoryFile(os.PathLike[str]):
    """The content of a caller's open file. As a path it is only the name for messages."""

    def __init__(self, name: str, content: bytes) -> None:
        self._name, self.content = name, content

    def __fspath__(self) -> str:
        return self._name


class DecodedText(bytes):
    """Text that the caller has already decoded, held as UTF-8. No encoding is detected for it or applied to it."""

    ERRORS = "surrogatepass"


@contextmanager
def naming(path: FilePath, sheet: str = "") -> Iterator[None]:
    """Put the name of the file, and of any sheet, in front of each InputError and LimitError."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {path!r}")
    prefix = f"{os.fspath(path)}, sheet {sheet!r}" if sheet else os.fspath(path)
    try:
        yield
    except InputError as error:
        raise InputError(f"{prefix}: {error}") from None
    except LimitError as error:
        raise LimitError(f"{prefix}: {error}") from None


@contextmanager
def _open(path: FilePath) -> Iterator[BinaryIO]:
    try:
        with Path(path).open("rb") as file:
            yield file
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}") from None


def read_start(path: FilePath, count: int) -> bytes:
    if isinstance(path, MemoryFile):
        return path.content[:count]
    with _open(path) as file:
        return file.read(count)


def read_bytes(path: FilePath) -> bytes:
    """Return the content of a file that is neither empty nor too large."""
    if isinstance(path, MemoryFile):
        data, size = path.content, len(path.content)
    else:
        with _open(path) as file:
            size = os.fstat(file.fileno()).st_size or MAX_BYTES  # A pipe reports a size of 0.
            data = b"" if size > MAX_BYTES else file.read(size + 1)
    if max(size, len(data)) > MAX_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB")
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    """Return the text, with a line feed for every kind of line end. The encoding is detected unless it is given."""
    is_decoded = isinstance(data, DecodedText)
    encoding = "utf-8" if is_decoded else encoding or detect_encoding(data)
    try:
        text = data.decode(encoding, DecodedText.ERRORS if is_decoded else "strict")
    except LookupError:
        raise InputError(f"there is no encoding {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not {encoding}: name the encoding with --encoding") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with \x1a.
    if "\0" in text:
        raise InputError("this is not a text file, and no workbook that can be read (save it as .xlsx or .csv)")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def is_json(text: str) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[\[{"\d\]])', text) is not None


def parse_json(text: str) -> Any:
    with _json_errors():
        return json.loads(text)


def parse_json_documents(text: str) -> list[Any]:
    """Parse JSON values that follow one another, as in JSON Lines or in files that were joined end to end."""
    decoder, next_value = json.JSONDecoder(), re.compile(r"[^\s\ufeff]")
    documents, end = [], 0
    with _json_errors():
        while start := next_value.search(text, end):
            document, end = decoder.raw_decode(text, start.start())
            documents.append(document)
    return documents


@contextmanager
def _json_errors() -> Iterator[None]:
    try:
        yield
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds a number that is too long") from None
