"""Writes a rendered format to a file that the caller has opened."""

from __future__ import annotations

import io
from typing import Any, Protocol

from emvrp._errors import InputError


class WritableFile(Protocol):
    """A file that is open for writing, as text or as bytes."""

    def write(self, content: Any, /) -> object: ...


def name_of(file: WritableFile) -> str:
    if not callable(getattr(file, "write", None)):
        raise InputError(f"expected a file's path or an open file, not {file!r:.80}")
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "the open file"


def write_to(file: WritableFile, content: bytes, *, is_text: bool) -> None:
    """Write the content, which is UTF-8 if `is_text`. A text file has its own encoding, and gets no byte order mark."""
    try:
        try:
            written = file.write(content)
        except TypeError:  # Wrappers such as tempfile's share no base class with text files, so only this tells.
            if not is_text:
                raise InputError("this format needs a binary file: open it with 'wb', or use io.BytesIO") from None
            file.write(content.decode("utf-8-sig"))
        else:
            if isinstance(file, io.RawIOBase):  # An unbuffered file may take only a part.
                _write_rest(file, memoryview(content), written)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write the file: {error}") from None


def _write_rest(file: WritableFile, content: memoryview, written: object) -> None:
    while written != len(content):
        if not isinstance(written, int) or written == 0:
            raise BlockingIOError("it does not block, and takes no more")
        content = content[written:]
        written = file.write(content)
