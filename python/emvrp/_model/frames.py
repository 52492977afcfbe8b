"""Puts the rows of labelled pandas frames and series into the order of a problem's names, or refuses them.

pandas is never imported here. A caller who passes a frame has already imported it.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from emvrp._errors import InputError
from emvrp._model.rows import as_id

Labels = list[str]

_MATRICES = ("distances", "durations")
_LATITUDE, _LONGITUDE = re.compile(r"lat(itude)?\b"), re.compile(r"(lon|lng|long|longitude)\b")
_BY_POSITION = "To have it read by position, pass its .to_numpy()"


def aligned(arguments: dict[str, Any], names: Any, *, geographic: bool) -> dict[str, Any]:
    """The arguments of a Problem that have a value for each row, with every frame and series in the order of `names`.

    `names` is None, a list or a series. With `geographic`, the coordinates are latitudes and longitudes.
    """
    frames = {name: value for name, value in arguments.items() if value is not None and _is_pandas(value)}
    if not frames:
        return arguments
    for name in _MATRICES:
        if name in frames and frames[name].ndim == 2:
            frames[name] = _with_columns_as_rows(name, frames[name])
    if geographic and "coords" in frames:
        frames["coords"] = _with_latitude_first(frames["coords"])
    if "volumes" in frames and "pickup_volumes" in frames:
        frames["pickup_volumes"] = _with_columns_of(frames["volumes"], frames["pickup_volumes"])
    by_name = None if names is None else _labels(names)
    by_index = _labels(names.index) if _is_pandas(names) and not _is_default(names.index) else None
    unmatched = {}
    for name, frame in frames.items():
        if by_name is None or _is_default(frame.index):
            unmatched[name] = frame.index
            continue
        labels = _labels(frame.index)
        if (wanted := _labels_to_follow(name, frame.index, labels, by_name, by_index)) is None:
            unmatched[name] = frame.index
            continue
        order = _positions(name, labels, wanted, "names")
        frames[name] = frame.iloc[order, order] if _is_square(name, frame) else frame.iloc[order]
    _require_one_order(unmatched, names)
    return arguments | frames


def index_as_names(arguments: Mapping[str, Any]) -> Any:
    """Return the labels of the first frame among the arguments that has any, or None."""
    return next((value.index for value in arguments.values() if _is_pandas(value) and has_labels(value)), None)


def is_frame(value: object) -> bool:
    return _is_pandas(value) and getattr(value, "ndim", 0) == 2


def has_labels(frame: Any) -> bool:
    """Whether the index says more than the numbers that pandas gives to rows."""
    return not _is_row_numbers(frame.index)


def _is_pandas(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, (getattr(pandas, "Series", ()), getattr(pandas, "DataFrame", ())))


def _is_square(name: str, frame: Any) -> bool:
    return name in _MATRICES and frame.ndim == 2 and frame.shape[0] == frame.shape[1]


def _labels(values: Iterable[object]) -> Labels:
    """As text, since one id is often 7 in an index and "7" in a header."""
    texts = map(str, values.to_list() if hasattr(values, "to_list") else values)  # pandas iterates slowly
    return list(map(as_id, texts))


def _is_default(index: Any) -> bool:
    """Whether it is the numbering that pandas gives to rows that have no labels."""
    is_range = isinstance(index, sys.modules["pandas"].RangeIndex)
    return is_range and index.name is None and (index.start, index.step) == (0, 1)


def _is_row_numbers(index: Any) -> bool:
    """Whether it may be what sorting or filtering has left of the default numbering."""
    return index.name is None and index.dtype.kind in "iu"


def _positions(name: str, labels: Labels, wanted: Labels, reference: str) -> list[int]:
    """Where each of the wanted labels stands among `labels`. `reference` says whose labels are wanted."""
    if labels == wanted:
        return list(range(len(labels)))
    position_of = {label: position for position, label in enumerate(labels)}
    missing = [label for label in wanted if label not in position_of]
    unknown = sorted(set(labels) - set(wanted))
    repeated = [label for side in (labels, wanted) for label, times in Counter(side).items() if times > 1]
    faults = []
    if missing:
        faults.append(f"it lacks {missing[0]!r}")
    if unknown:
        faults.append(f"{unknown[0]!r} is not among {reference}")
    if repeated and not faults:
        faults.append(f"{repeated[0]!r} occurs more than once")
    if faults:
        raise InputError(f"{name} cannot be matched to {reference} by label: {', and '.join(faults)}. {_BY_POSITION}")
    return [position_of[label] for label in wanted]


def _with_columns_as_rows(name: str, matrix: Any) -> Any:
    """If only one side is labelled, or the sides share no label, both are taken to be in the same order."""
    if not _is_square(name, matrix) or _is_default(matrix.columns):
        return matrix
    if _is_default(matrix.index):
        return matrix.set_axis(matrix.columns)
    rows, columns = _labels(matrix.index), _labels(matrix.columns)
    if set(rows).isdisjoint(columns):
        return matrix
    return matrix.iloc[:, _positions(f"the header of {name}", columns, rows, "its rows")]


def _with_latitude_first(coords: Any) -> Any:
    titles = [str(title).lower().replace("_", " ") for title in getattr(coords, "columns", ())]
    is_swapped = len(titles) == 2 and _LONGITUDE.match(titles[0]) and _LATITUDE.match(titles[1])
    return coords.iloc[:, ::-1] if is_swapped else coords


def _with_columns_of(volumes: Any, pickup_volumes: Any) -> Any:
    wanted, labels = (_labels(getattr(frame, "columns", ())) for frame in (volumes, pickup_volumes))
    if sorted(wanted) != sorted(labels) or wanted == labels:
        return pickup_volumes
    return pickup_volumes.iloc[:, _positions("the header of pickup_volumes", labels, wanted, "that of volumes")]


def _labels_to_follow(name: str, index: Any, labels: Labels, by_name: Labels, by_index: Labels | None) -> Labels | None:
    """The names, or the index of a series of names, whichever the `labels` refer to. None if it is neither."""
    if labels == by_index and name not in _MATRICES:  # two columns of one frame
        return labels
    for wanted in (by_name, by_index):
        if wanted is not None and set(wanted) == set(labels):
            return wanted
    return None if _is_row_numbers(index) or set(labels).isdisjoint(by_name) else by_name


def _require_one_order(indexes: dict[str, Any], names: Any) -> None:
    """These arguments will be read by position, which is safe only if nothing in their labels speaks against it."""
    labelled = [name for name, index in indexes.items() if not _is_default(index)]
    if names is not None and len(labelled) == 1 and labelled != ["coords"]:
        index = indexes[labelled[0]]
        if len(index) > 0 and not _is_row_numbers(index):
            raise InputError(f"no label of {labelled[0]}, such as {str(index[0])!r}, is among names. {_BY_POSITION}")
    if not labelled:
        return
    first, expected = labelled[0], _labels(indexes[labelled[0]])
    for name, index in (indexes | ({"names": names.index} if _is_pandas(names) else {})).items():
        labels = _labels(index)
        is_unrelated = _is_default(index) and set(labels) != set(expected)
        if labels == expected or len(labels) != len(expected) or is_unrelated:
            continue
        row = next(row for row, label in enumerate(labels) if label != expected[row])
        raise InputError(
            f"row {row} is labelled {expected[row]!r} in {first}, but {labels[row]!r} in {name}. "
            f"Give these labels as names, in the order that you want. {_BY_POSITION}"
        )
