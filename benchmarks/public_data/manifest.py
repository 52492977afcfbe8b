"""Where each public file comes from, as manifest.csv states it."""

from __future__ import annotations

import csv
import functools
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

GITHUB = "https://raw.githubusercontent.com"
MANIFEST = Path(__file__).with_name("manifest.csv")


@dataclass(frozen=True)
class Source:
    """A file at one commit of a repository on GitHub."""

    repository: str
    commit: str
    path: str
    sha256: str

    def url(self, server: str) -> str:
        """The file's address on GitHub's server of raw files, or on a mirror with the same paths.

        >>> Source("owner/name", "1a9279", "Set A/a.vrp", sha256="").url(GITHUB)
        'https://raw.githubusercontent.com/owner/name/1a9279/Set%20A/a.vrp'
        """
        return f"{server.rstrip('/')}/{self.repository}/{self.commit}/{quote(self.path)}"


@dataclass(frozen=True)
class PublicFile:
    """A file of the data folder. It is a copy of its source, a member of that zip archive, or the source zipped."""

    path: str  # Relative to the data folder.
    source: Source
    member: str  # Empty unless the file is taken out of an archive.

    @property
    def is_copy(self) -> bool:
        """Whether the file has the same bytes as its source."""
        needs_zipping = self.path.endswith(".zip") and not self.source.path.endswith(".zip")
        return not self.member and not needs_zipping

    @property
    def download_path(self) -> str:
        """Where the source is kept. One that must be converted is kept too, so that it is downloaded only once."""
        return self.path if self.is_copy else f"originals/{self.source.repository}/{self.source.path}"


@functools.cache
def _read(manifest: Path) -> dict[str, list[PublicFile]]:
    files_by_set: dict[str, list[PublicFile]] = {}
    with manifest.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            source = Source(row["repository"], row["commit"], row["upstream_path"], row["sha256"])
            files_by_set.setdefault(row["set"], []).append(PublicFile(row["path"], source, row["member"]))
    return files_by_set


def files_of(set_name: str) -> list[PublicFile]:
    """The files of one of ``SETS``."""
    return _read(MANIFEST)[set_name]
