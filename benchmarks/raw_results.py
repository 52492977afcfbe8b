"""What one run of a suite measured, and its JSON file.

The file is strict JSON with a line for each row. Infinity, which stands for a cost or a time that was never reached,
is the string "inf". A value that could not be measured is null.
"""

from __future__ import annotations

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from benchmarks.harness import Row

PUBLISHED_FOLDER = Path(__file__).parent / "results"
_INFINITIES = ("inf", "-inf")


@dataclass(frozen=True)
class Options:
    """The options of the command that change what a suite measures."""

    seeds: int = 3
    threads: int = 2
    time_scale: float = 1
    only: str = ""


@dataclass(frozen=True)
class RawResults:
    """The rows of one suite, with all that is needed to repeat them."""

    suite: str
    method: str
    machine: dict[str, Any]
    versions: dict[str, str]  # Of Python, and of each package that is installed and may matter.
    commit: str | None  # Of the checkout, with "-modified" if its code had changes. It is None without git.
    options: Options
    seconds: float  # For the whole suite.
    summary: dict[str, float]
    rows: list[Row]


def _encoded(value: Any) -> Any:
    """The value in strict JSON, with six significant digits or two decimals, whichever keeps more.

    >>> _encoded({"cost": 7640539928.123, "gaps": (1 / 3, math.inf, math.nan)})
    {'cost': 7640539928.12, 'gaps': [0.333333, 'inf', None]}
    """
    if isinstance(value, dict):
        return {key: _encoded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_encoded(item) for item in value]
    if hasattr(value, "item"):  # It is one of numpy's scalars.
        value = value.item()
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return round(value, 2) if abs(value) >= 1e4 else float(f"{value:.6g}")


def _decoded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _decoded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_decoded(item) for item in value]
    return float(value) if value in _INFINITIES else value


def _as_json(value: Any) -> str:
    return json.dumps(_encoded(value), allow_nan=False, ensure_ascii=False)


def save(results: RawResults, folder: Path) -> None:
    """Write the suite's file. It appears whole or not at all, so that a file always stands for a finished run."""
    fields = asdict(results)
    rows = ",\n".join(f"  {_as_json(row)}" for row in fields.pop("rows"))
    header = "".join(f' "{name}": {_as_json(value)},\n' for name, value in fields.items())
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / f"{results.suite}.partial"
    partial.write_text(f'{{\n{header} "rows": [\n{rows}\n ]\n}}\n', encoding="utf-8", newline="\n")
    partial.replace(folder / f"{results.suite}.json")


def load(suite: str, folder: Path) -> RawResults:
    """Read the suite's file."""
    fields = json.loads((folder / f"{suite}.json").read_text(encoding="utf-8"))
    measured = {name: _decoded(fields[name]) for name in ("summary", "rows")}
    return RawResults(**fields | measured | {"options": Options(**fields["options"])})


def exist(suite: str, folder: Path) -> bool:
    """Whether the folder has the suite's file."""
    return (folder / f"{suite}.json").exists()
