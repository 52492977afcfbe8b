"""Saves a file whole or not at all, by writing a temporary file beside it and renaming that."""

from __future__ import annotations

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from emvrp._errors import InputError


class FileInUseError(InputError):
    """Windows lets a program such as Excel keep all others from changing a file that it has open."""


def save(path: str | os.PathLike[str], content: bytes) -> None:
    with _temporary_beside(path) as (temporary, target):
        # The temporary file has the target's mode from the start, so that nobody else can read a private plan in it.
        mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else 0o666
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)  # The umask may have cleared some of its bits.
        with _noticing_use_of(target):
            temporary.replace(target)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the error that `save` would probably raise later."""
    with _temporary_beside(path) as (temporary, target):
        if not target.parent.is_dir():
            raise InputError(f"there is no folder {Path(path).parent}")
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError("this is a folder, or a file that may not be written")
        temporary.touch(exist_ok=False)
        with _noticing_use_of(target), suppress(FileNotFoundError):
            os.close(os.open(target, os.O_WRONLY))  # os.access knows nothing of other programs.


@contextmanager
def _noticing_use_of(target: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        if not target.is_file():
            raise
        advice = "close it if another program, such as Excel, has it open"
        raise FileInUseError(f"cannot replace the file: {error.strerror}; {advice}") from None


@contextmanager
def _temporary_beside(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """Yield a temporary path and the target's real path. Any failure becomes an InputError that names `path`.

    Both are in one folder, since only there is a rename sure to be atomic.
    """
    try:
        target = Path(os.path.realpath(path))
        if target.is_symlink():
            raise InputError("cannot write the file: its symbolic links go round in a loop")
        temporary = target.with_name(f".emvrp-{secrets.token_hex(6)}.tmp")
        try:
            yield temporary, target
        finally:
            if temporary.exists():
                temporary.unlink()
    except InputError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{os.fspath(path)}: cannot write the file: {getattr(error, 'strerror', error)}") from None
