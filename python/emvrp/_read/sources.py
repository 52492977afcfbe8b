"""Lets an open file or a pandas frame stand wherever the readers take a path."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Protocol

from emvrp._errors import InputError
from emvrp._model import frames
from emvrp._read.cells.frame import FrameFile
from emvrp._read.cells.text import MAX_BYTES, DecodedText, FilePath, MemoryFile, naming

_CHUNK = 1 << 24


class OpenFile(Protocol):
    """A file that is open for reading, as text or as bytes."""

    def read(self, size: int, /) -> str | bytes: ...


if TYPE_CHECKING:

    class Frame(Protocol):
        """A pandas frame, described so that a program without pandas keeps its type checks."""

        @property
        def columns(self) -> Any: ...
        @property
        def iloc(self) -> Any: ...

    Source = FilePath | OpenFile | Frame


def is_file(source: object) -> bool:
    """Whether this is a path or an open file."""
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "read", None))


def as_path(source: Any, role: str = "") -> FilePath:
    """Return a path as it is, and read anything else into memory. `role` names such a source in messages."""
    if isinstance(source, str | os.PathLike):
        return source
    if frames.is_frame(source):
        return FrameFile(source, f"the {role} frame" if role else "the frame")
    if not is_file(source):
        raise InputError(f"expected a file's path, an open file or a pandas frame, not {source!r:.80}")
    name = getattr(source, "name", None)
    if not isinstance(name, str):
        name = f"the open {role} file" if role else "the open file"
    with naming(name):
        return MemoryFile(name, _rest_of(source))


def _rest_of(file: OpenFile) -> bytes:
    """Read from the file's position to its end, or just past the limit on size. The file stays open."""
    chunks, size, is_text = [], 0, False
    try:
        while size <= MAX_BYTES and (chunk := file.read(_CHUNK)):
            is_text = isinstance(chunk, str)
            chunks.append(chunk.encode(errors=DecodedText.ERRORS) if isinstance(chunk, str) else chunk)
            size += len(chunks[-1])
    except UnicodeError as error:
        raise InputError(f"cannot decode the file ({error}): open it in binary mode to have that detected") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {error}") from None
    if not chunks:
        raise InputError("the file is empty, or was already read to its end (seek(0) goes back to the start)")
    return DecodedText(b"".join(chunks)) if is_text else b"".join(chunks)
