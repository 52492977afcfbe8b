"""Downloads a set with pooch, which keeps a file only once it is whole and has the right hash."""

from __future__ import annotations

import logging
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath

import pooch
import requests

from benchmarks.public_data.errors import DownloadError, NoConnectionError
from benchmarks.public_data.manifest import PublicFile, Source, files_of

TIMEOUT_SECONDS = 30
_CONNECTIONS = 4  # Most files are so small that the time goes into connecting.


def download_set(name: str, folder: Path, server: str) -> int:
    """Make the set complete in the folder, and return how many files had to be downloaded.

    Raises ``DownloadError`` for the first file that fails, and ``OSError`` if the folder cannot be written.
    """
    pooch.get_logger().setLevel(logging.WARNING)  # It would print a line for each file.
    files = files_of(name)
    sources = {folder / file.download_path: file.source for file in files}
    wanted = [target for target, source in sources.items() if not _has_hash(target, source.sha256)]
    for file in files:
        for path in (file.path, file.download_path):
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        # After an error or Ctrl-C, map cancels the downloads that have not begun.
        list(pool.map(lambda target: _download(sources[target], target, server), wanted))
    for file in files:
        if not file.is_copy:
            _convert(file, folder)
    return len(wanted)


def _has_hash(path: Path, sha256: str) -> bool:
    return path.is_file() and pooch.file_hash(str(path)) == sha256


def _download(source: Source, target: Path, server: str) -> None:
    url = source.url(server)
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS, chunk_size=65536)
    try:
        pooch.retrieve(url, f"sha256:{source.sha256}", fname=target.name, path=target.parent, downloader=downloader)
    except requests.HTTPError as error:
        response = error.response
        answer = "with an error" if response is None else f"{response.status_code} {response.reason}"
        raise DownloadError(f"the server answered {answer} for {url}") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise DownloadError(f"the download of {url} broke off, and the part was not kept") from error
    except requests.exceptions.SSLError as error:
        raise NoConnectionError(f"no secure connection to {server} could be made: {error}") from error
    except (requests.ConnectionError, requests.Timeout) as error:
        raise NoConnectionError(f"{server} cannot be reached, or has stopped answering") from error
    except requests.RequestException as error:
        raise DownloadError(f"the request for {url} failed: {error}") from error
    except ValueError as error:  # This is how pooch reports a wrong hash.
        raise DownloadError(f"{url} does not have the SHA-256 hash {source.sha256}, and was not kept") from error


def _convert(file: PublicFile, folder: Path) -> None:
    """Make the file from its checked source. It gets its name only once it is whole."""
    original, target = folder / file.download_path, folder / file.path
    draft = target.with_name(f"{target.name}.part")
    if file.member:
        with zipfile.ZipFile(original) as archive:
            draft.write_bytes(archive.read(file.member))
    else:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(PurePosixPath(file.source.path).name, original.read_bytes())
    draft.replace(target)
