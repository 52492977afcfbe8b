"""Opens an .xlsx, .ods or .xls workbook, and reads each of its sheets when it is needed."""

from __future__ import annotations

import datetime
import io
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from emvrp._errors import InputError, LimitError
from emvrp._read.cells.grid import TOP_ROWS, Grid, Merge, Row
from emvrp._read.notes import quoted

_ZIP_SIGNATURE = b"PK\x03\x04"
_COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


class Workbook(ABC):
    """The sheets of a workbook. ``names`` lists all of them, and ``visible`` those that are not hidden."""

    names: list[str]
    visible: list[str]

    @abstractmethod
    def _rows(self, name: str, count: int | None) -> list[Row]: ...

    @abstractmethod
    def grid(self, name: str) -> Grid:
        """Read a whole sheet."""

    def top(self, name: str) -> list[Row]:
        """Read enough rows to tell what a sheet holds."""
        return self._rows(name, TOP_ROWS)

    def named(self, name: str) -> str:
        """Return the name of the sheet that the user means. Case is ignored if no name matches exactly."""
        for normalise in (str, str.casefold):
            for candidate in self.names:
                if normalise(candidate.strip()) == normalise(str(name).strip()):
                    return candidate
        raise InputError(f"there is no sheet {name!r}; there are {quoted(self.names, 20)}")

    def only(self, candidates: Iterable[str], flag: str) -> str | None:
        """Return the one candidate, or None. If there are several, ask the user to choose with ``flag``."""
        names = list(candidates)
        if len(names) > 1:
            raise InputError(f"the sheets {quoted(names)} could each be meant: choose with {flag}")
        return names[0] if names else None

    def fitting(self, fits: Callable[[list[Row]], object]) -> list[str]:
        """Return the visible sheets whose top rows pass a test."""
        return [name for name in self.visible if fits(self.top(name))]


def open_workbook(data: bytes) -> Workbook | None:
    """Return the workbook in a file's content, or None if the content is of another kind."""
    with _library_errors():
        if data.startswith(_ZIP_SIGNATURE):
            return _ZipWorkbook(data)
        if data.startswith(_COMPOUND_FILE_SIGNATURE):
            return _XlsWorkbook(data)
    return None


@contextmanager
def _library_errors() -> Iterator[None]:
    """On a damaged file the libraries raise errors of every kind, and Rust's panic is not even an Exception.

    A warning that the user has made an error says nothing about the file.
    """
    try:
        yield
    except (InputError, LimitError, MemoryError, KeyboardInterrupt, SystemExit, Warning):
        raise
    except BaseException as error:
        raise InputError(f"this is not text, and as a workbook it is damaged: {error}") from None


class _ZipWorkbook(Workbook):
    """An .xlsx or .ods workbook, which calamine reads."""

    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        from emvrp._read.cells.archive import repair

        repaired, self._facts = repair(data)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(repaired))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self._sheets: dict[str, Any] = {}

    def _load_sheet(self, name: str) -> Any:
        try:
            return self._book.get_sheet_by_name(name, load_merged_cells=False)  # `repair` has found the merges.
        except TypeError:  # python-calamine before 0.12 lacks that argument, and later ones warn without it.
            return self._book.get_sheet_by_name(name)

    def _rows(self, name: str, count: int | None) -> list[Row]:
        with _library_errors():
            if name not in self._sheets:
                self._sheets[name] = self._load_sheet(name)
            return list(self._sheets[name].to_python(skip_empty_area=False, nrows=count))

    def grid(self, name: str) -> Grid:
        if (facts := self._facts.get(name)) is None:
            return Grid(self._rows(name, None), sheet=name)
        if facts.size_error:
            raise LimitError(f"the sheet {name!r} {facts.size_error}")
        return Grid(self._rows(name, None), sheet=name, hidden_rows=facts.hidden_rows, merges=facts.merges)


class _XlsWorkbook(Workbook):
    """A workbook of Excel 97 to 2003. It is read by xlrd, which unlike calamine tells an error from an empty cell."""

    def __init__(self, data: bytes) -> None:
        import xlrd

        if "EncryptedPackage".encode("utf-16-le") in data:  # An encrypted .xlsx is a compound file too.
            raise InputError("the workbook has a password: save a copy without one")
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.names = self._book.sheet_names()
        self.visible = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]

    def _value(self, cell_type: int, value: Any) -> Any:
        import xlrd

        if cell_type == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#N/A")
        if cell_type == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if cell_type == xlrd.XL_CELL_DATE:  # The value counts days, so less than two is a time such as 26:00.
            if 0 <= value < 2:
                return datetime.timedelta(seconds=round(value * 86_400))
            if 0 < value < 1e6:
                moment = xlrd.xldate_as_datetime(value, self._book.datemode)
                return moment.date() if value.is_integer() else moment
        return value

    def _rows(self, name: str, count: int | None) -> list[Row]:
        with _library_errors():
            sheet = self._book.sheet_by_name(name)
            rows = range(sheet.nrows)[:count]
            return [list(map(self._value, sheet.row_types(row), sheet.row_values(row))) for row in rows]

    def grid(self, name: str) -> Grid:
        sheet = self._book.sheet_by_name(name)
        hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        merges = [Merge(first_row=first, last_row=end - 1, col=col) for first, end, col, _ in sheet.merged_cells]
        return Grid(self._rows(name, None), sheet=name, hidden_rows=hidden_rows, merges=merges)
