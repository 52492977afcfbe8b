"""The command ``python -m benchmarks download``."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.public_data.errors import DownloadError, NoConnectionError
from benchmarks.public_data.folder import default_folder, missing
from benchmarks.public_data.manifest import GITHUB, files_of
from benchmarks.public_data.sets import SETS

_INTERRUPTED = 130  # The status that a shell gives to a command that Ctrl-C has ended.
_HOW_TO_RESUME = "Run the same command again to download only what is still missing."


def _server_address(text: str) -> str:
    try:
        parts = urlsplit(text)
        is_valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid:
        raise argparse.ArgumentTypeError(f"{text!r} is not an address of the form http[s]://HOST[:PORT][/PATH]")
    return text


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m benchmarks download",
        description="Download public instances and maps from their repositories on GitHub, and check their hashes.",
    )
    parser.add_argument("sets", nargs="*", metavar="SET", help="the sets to download (all)")
    parser.add_argument(
        "--data", type=Path, default=default_folder(), metavar="DIR", help="the folder for them (%(default)s)"
    )
    parser.add_argument("--list", action="store_true", help="show the sets and whether the folder has them, and stop")
    parser.add_argument(
        "--mirror",
        type=_server_address,
        default=GITHUB,
        metavar="URL",
        help="a server that has each file at URL/OWNER/REPOSITORY/COMMIT/PATH (%(default)s)",
    )
    options = parser.parse_intermixed_args(arguments)
    for name in options.sets:
        if name not in SETS:
            parser.error(f"there is no set {name!r}; there are: {', '.join(SETS)}")
    return options


def _list(names: list[str], folder: Path) -> None:
    absent = missing(folder, names)
    print(f"{'Set':16}{'Files':>5}  {'State':9}Contents")
    for name in names:
        state = "missing" if name in absent else "present"
        print(f"{name:16}{len(files_of(name)):5}  {state:9}{SETS[name]}")
    print(f"The folder is {folder}")


def _download(names: list[str], folder: Path, server: str) -> list[str]:
    """Download the sets, say how each one went, and return those that failed or were not tried."""
    from benchmarks.public_data.transfer import download_set  # It needs pooch, which --list and --help do not.

    unfinished = list(names)
    for name in names:
        try:
            downloaded = download_set(name, folder, server)
        except NoConnectionError as error:
            print(f"{name}: {error}", file=sys.stderr)
            break
        except DownloadError as error:
            print(f"{name}: {error}", file=sys.stderr)
        except OSError as error:
            reason = error.strerror or error
            print(f"{name}: cannot keep the files in {folder} ({reason}); --data names another folder", file=sys.stderr)
            break
        else:
            unfinished.remove(name)
            print(f"{name}: {'downloaded and checked' if downloaded else 'already there, and checked'}", flush=True)
    return unfinished


def main(arguments: Sequence[str] | None = None) -> int:
    """Download or list the sets that the arguments name, and return the exit status."""
    options = _parse(arguments)
    names = list(dict.fromkeys(options.sets or SETS))
    folder = options.data.expanduser()
    if options.list:
        _list(names, folder)
        return 0
    if find_spec("pooch") is None:
        print('Downloading needs pooch. Run this in the checkout: pip install ".[benchmarks]"', file=sys.stderr)
        return 1
    try:
        unfinished = _download(names, folder, options.mirror)
    except KeyboardInterrupt:
        print(f"Interrupted. {_HOW_TO_RESUME}", file=sys.stderr)
        return _INTERRUPTED
    if unfinished:
        print(f"Not downloaded: {', '.join(unfinished)}. {_HOW_TO_RESUME}", file=sys.stderr)
        return 1
    print(f"The data are in {folder}")
    return 0
