"""Worksheets that are fit to print at full size, through XlsxWriter. Text always stays text."""

from __future__ import annotations

import datetime
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from emvrp._errors import InputError
from emvrp._write.workbook.cell_formats import Formatted, decimals_for, formatted
from emvrp._write.workbook.paper import LANDSCAPE, MARGINS, PORTRAIT, Paper, Width
from emvrp._write.workbook.table_layout import (
    NUMBER_PADDING,
    TEXT_PADDING,
    Column,
    Line,
    TableLayout,
    cell_width,
    title_width,
    widest,
)
from emvrp._write.workbook.text_size import BOLD, FONT, height_of, line_starts

# Excel's limits.
_MAX_ROWS = 1_048_576
_MAX_TEXT_LENGTH = 32_767
_MAX_TEXT_FORMAT_LENGTH = 255  # It shows a longer text as ### in a cell that has the format for text.
_MAX_ROW_HEIGHT = 409  # points
_MAX_LINES_IN_ROW = 26  # which stay below that height in any script

_ROW_HEIGHT, _TITLE_HEIGHT, _ROW_PADDING = 15, 22.5, 2.25  # points
_ADDED_WIDTH = 5 / 7  # XlsxWriter adds this to each column's width.
_A4 = 9  # XlsxWriter's code for the paper size
_CREATED = datetime.datetime(2000, 1, 1)  # The present time would make equal runs write different files.
_BORDER: dict[str, Any] = {"border": 1, "border_color": "#A0A0A0"}
_LEFT, _RIGHT = {"align": "left", "indent": 1}, {"align": "right"}
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f]")  # In a rich string, XlsxWriter makes one show as a code like _x000D_.
_HEADER_COLOUR, _LINE_COLOUR, _LABEL_COLOUR = "#D5DCE4", "#EEF1F5", "#595959"


class _WrappedText(NamedTuple):
    row: int
    column: int | None  # None if it spans the page
    text: str
    padding: float = TEXT_PADDING
    is_bold: bool = False


class _Fragment(NamedTuple):
    text: str
    is_label: bool = False


class _Paragraph(NamedTuple):
    row: int
    fragments: list[_Fragment]
    style: Any


class Workbook:
    """A workbook in memory."""

    def __init__(self) -> None:
        import xlsxwriter

        self._out = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._out, {"in_memory": True, "default_format_properties": dict(FONT)})
        self._workbook.set_properties({"created": _CREATED})
        self._style = cache(lambda **properties: self._workbook.add_format({"valign": "top", **properties}))
        self._sheets: list[Worksheet] = []

    def add_sheet(self, name: str) -> Worksheet:
        self._sheets.append(Worksheet(self._workbook, name, self._style))
        return self._sheets[-1]

    def close(self) -> bytes:
        """Finish the workbook, and return the content of its file."""
        for sheet in self._sheets:
            sheet.finish()
        self._workbook.close()
        return self._out.getvalue()


class Worksheet:
    """A sheet that is filled from top to bottom, and then sized to fit its content and the paper."""

    def __init__(self, workbook: Any, name: str, style: Callable[..., Any]) -> None:
        self._workbook = workbook
        self._sheet = workbook.add_worksheet(name)
        self._style = style  # It takes the properties of a cell's format, and returns XlsxWriter's object for them.
        self._row = 0
        self._widths: dict[int, Width] = {}  # of the columns that are printed
        self._hidden_column: int | None = None
        self._header_row: int | None = None  # if it is repeated on each page
        self._heights: dict[int, float] = {}
        self._wrapped: list[_WrappedText] = []
        self._paragraphs: list[_Paragraph] = []
        self._tied_rows: set[int] = set()  # which belong on the page of the row above

    def add_title(self, text: str) -> None:
        self._write_text(self._row, 0, text, self._style(bold=True, font_size=14))
        self._heights[self._row] = _TITLE_HEIGHT
        self._row += 1

    def add_gap(self) -> None:
        self._row += 1

    def add_line(self, cells: list[Any], *, bold: bool = False, boxed: bool = False) -> None:
        """Add cells whose numbers all have the same decimals."""
        decimals = decimals_for(cells)
        for column, cell in enumerate(formatted(cell, decimals) for cell in cells):
            self._write_cell(column, cell, bold=bold, **(_BORDER if boxed else {}))
            self._widen(column, cell_width(cell, is_bold=bold))
        self._row += 1

    def add_header(self, titles: list[str]) -> None:
        """Add the titles of lines that hold numbers."""
        for column, title in enumerate(titles):
            self._write_header(column, title, is_text=False)
            self._widen(column, title_width(title, is_text=False))
        self._row += 1

    def add_sentence(self, text: str, **properties: Any) -> None:
        self._add_paragraph([_Fragment(text)], self._style(text_wrap=True, **_LEFT, **properties))

    def add_table(self, layout: TableLayout, lines: Sequence[Line], *, bold_title: str | None = None) -> None:
        """Add lines under a header.

        A table with a hidden column is the sheet's main content, so its header stays in view and on each printed page.
        """
        self._add_table_header(layout)
        shading: dict[str, Any] = {"bg_color": _LINE_COLOUR} if layout.stacked else {}
        stack_style = self._style(text_wrap=True, **_LEFT, **_BORDER)
        for line in lines:
            for index, column in enumerate(layout.printed):
                cell = formatted(line[column.title], column.decimals)
                self._write_cell(index, cell, bold=column.title == bold_title, **shading, **_BORDER)
            for index, column in enumerate(layout.unprinted, len(layout.printed)):
                self._write_cell(index, formatted(line[column.title], column.decimals), wraps=False, **_BORDER)
            self._row += 1
            first_stacked_row = self._row
            self._add_paragraph(list(_labelled(line, layout.stacked)), stack_style)
            self._tied_rows.update(range(first_stacked_row, self._row))
            if self._row > _MAX_ROWS:
                raise InputError(f"a sheet holds {_MAX_ROWS:,} rows, and this plan needs more: write .csv")

    def keep_next_row_in_view(self) -> None:
        """Make the header that follows stay on the screen, and repeat it on each printed page."""
        self._header_row = self._row

    def _add_table_header(self, layout: TableLayout) -> None:
        for index, column in enumerate(layout.printed):
            self._write_header(index, column.title, is_text=column.is_text)
            self._widen(index, column.width)
            if column.title == layout.hidden_title:
                self._hidden_column, self._header_row = index, self._row
        for index, column in enumerate(layout.unprinted, len(layout.printed)):
            style = self._style(bold=True, font_color=_LABEL_COLOUR, **(_LEFT if column.is_text else _RIGHT), **_BORDER)
            self._write_text(self._row, index, column.title, style)
            whole_title = cell_width(Formatted(column.title), is_bold=True)
            self._sheet.set_column(index, index, max(column.width.wanted, whole_title.wanted))
        if layout.unprinted:
            self._print_only_first(len(layout.printed))
        self._row += 1

    def _print_only_first(self, column_count: int) -> None:
        """The area has every row, since lines may be added. `print_area` would word that in a way openpyxl warns of."""
        from xlsxwriter.utility import xl_range_abs

        sheet = f"'{self._sheet.name}'"
        area = xl_range_abs(0, 0, _MAX_ROWS - 1, column_count - 1)
        self._workbook.define_name(f"{sheet}!_xlnm.Print_Area", f"={sheet}!{area}")

    def _add_paragraph(self, fragments: list[_Fragment], style: Any) -> None:
        """Add text that spans the page. It takes several rows if one could not be high enough."""
        text = "".join(fragment.text for fragment in fragments)
        if not text:
            return
        cuts = line_starts(text, PORTRAIT.width - TEXT_PADDING)[::_MAX_LINES_IN_ROW]
        for start, end in itertools.pairwise([*cuts, len(text)]):
            self._paragraphs.append(_Paragraph(self._row, list(_between(fragments, start, end)), style))
            self._wrapped.append(_WrappedText(self._row, None, text[start:end]))
            self._row += 1

    def finish(self) -> None:
        """Size the columns and rows, and set the sheet up to print on the width of an A4 page."""
        sheet = self._sheet
        shown = {column: width for column, width in self._widths.items() if column != self._hidden_column}
        paper = PORTRAIT if PORTRAIT.holds(shown.values()) else LANDSCAPE
        widths = dict(zip(shown, paper.filled_by(shown.values()), strict=True))
        for column, width in widths.items():
            sheet.set_column(column, column, width - _ADDED_WIDTH)
        if self._hidden_column is not None:
            sheet.set_column(self._hidden_column, self._hidden_column, options={"hidden": True})
        for paragraph in self._paragraphs:
            self._write_paragraph(paragraph, last_column=max(widths))
        self._size_rows(widths)
        self._set_up_pages(paper)
        sheet.hide_gridlines(2)  # on the screen as well as in print
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def _size_rows(self, widths: dict[int, float]) -> None:
        """Not every program makes a row as high as its text, and none does so for merged cells."""
        page_width = sum(widths.values())
        for row, column, text, padding, is_bold in self._wrapped:
            if column is None or column in widths:
                room = ((page_width if column is None else widths[column]) - padding) / (BOLD if is_bold else 1)
                # A column is as wide as its longest text, which a rounding error must not wrap.
                height = height_of(text, room + 1e-6) + _ROW_PADDING
                self._heights[row] = min(_MAX_ROW_HEIGHT, max(height, self._heights.get(row, 0)))
        for row, height in self._heights.items():
            self._sheet.set_row(row, height)

    def _set_up_pages(self, paper: Paper) -> None:
        sheet = self._sheet
        if paper.is_landscape:
            sheet.set_landscape()
        sheet.set_paper(_A4)
        # The columns fit at full size. This only evens out the programs' small differences in their widths.
        sheet.fit_to_pages(width=1, height=0)  # A height of 0 allows any number of pages.
        sheet.set_margins(**MARGINS)
        sheet.set_footer("&L&A&R&P / &N")  # the sheet's name on the left, and "page / pages" on the right
        if self._header_row is not None:
            sheet.freeze_panes(self._header_row + 1, 0)
            sheet.repeat_rows(self._header_row)
            if self._tied_rows:
                heights = [self._heights.get(row, _ROW_HEIGHT) for row in range(self._row)]
                sheet.set_h_pagebreaks(paper.page_breaks(heights, self._tied_rows, heights[self._header_row]))

    def _write_header(self, column: int, title: str, *, is_text: bool) -> None:
        alignment, padding = (_LEFT, TEXT_PADDING) if is_text else (_RIGHT, NUMBER_PADDING)
        style = self._style(bold=True, bg_color=_HEADER_COLOUR, text_wrap=True, **alignment, **_BORDER)
        self._write_text(self._row, column, title, style)
        self._wrapped.append(_WrappedText(self._row, column, title, padding, is_bold=True))

    def _write_cell(
        self, column: int, cell: Formatted, *, bold: bool = False, wraps: bool = True, **properties: Any
    ) -> None:
        if cell.value is not None:
            write = self._sheet.write_number if isinstance(cell.value, int | float) else self._sheet.write_datetime
            write(self._row, column, cell.value, self._style(num_format=cell.number_format, bold=bold, **properties))
            return
        text_format = "@" if len(cell.text) <= _MAX_TEXT_FORMAT_LENGTH else "General"
        style = self._style(num_format=text_format, bold=bold, text_wrap=wraps, **_LEFT, **properties)
        self._write_text(self._row, column, cell.text, style)
        if wraps and cell.text:
            self._wrapped.append(_WrappedText(self._row, column, cell.text, is_bold=bold))

    def _write_paragraph(self, paragraph: _Paragraph, last_column: int) -> None:
        row, fragments, style = paragraph
        self._sheet.merge_range(row, 0, row, last_column, "", style)
        if len(fragments) == 1:
            self._write_text(row, 0, fragments[0].text, style)
            return
        label_style, plain_style = self._style(font_color=_LABEL_COLOUR, italic=True), self._style()
        parts = [(label_style if is_label else plain_style, _storable(text)) for text, is_label in fragments]
        self._sheet.write_rich_string(row, 0, *itertools.chain.from_iterable(parts), style)

    def _write_text(self, row: int, column: int, text: str, style: Any) -> None:
        text = _storable(text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, but it escapes the fragments of a rich string.
            self._sheet.write_rich_string(row, column, text[0], self._style(), text[1:], style)
        elif text:
            self._sheet.write_string(row, column, text, style)
        else:
            self._sheet.write_blank(row, column, None, style)

    def _widen(self, column: int, width: Width) -> None:
        self._widths[column] = widest([width, self._widths.get(column, width)])


def _labelled(line: Line, columns: list[Column]) -> Iterator[_Fragment]:
    """Yield each cell that is not empty, after its title."""
    separator = ""
    for column in columns:
        if text := formatted(line[column.title], column.decimals).text.strip():
            yield _Fragment(f"{separator}{' '.join(column.title.split())}: ", is_label=True)
            yield _Fragment(_CONTROL.sub(" ", text.replace("\r\n", "\n")))
            separator = "  |  "


def _between(fragments: list[_Fragment], start: int, end: int) -> Iterator[_Fragment]:
    """Yield the part of the fragments that lies between these indices of their joined text."""
    offset = 0
    for text, is_label in fragments:
        if part := text[max(0, start - offset) : max(0, end - offset)]:
            yield _Fragment(part, is_label)
        offset += len(text)


def _storable(text: str) -> str:
    text = text.encode(errors="backslashreplace").decode()
    if cut_to_length(text, _MAX_TEXT_LENGTH) != text:
        raise InputError(f"a cell holds {_MAX_TEXT_LENGTH:,} characters, and {text[:30]!r}… has more: write .csv")
    return text


def cut_to_length(text: str, max_length: int) -> str:
    """Cut the text to a length as Excel counts it, in UTF-16 units. An emoji or a rare kanji takes two of those."""
    if 2 * len(text) <= max_length:
        return text
    return text.encode("utf-16-le")[: 2 * max_length].decode("utf-16-le", errors="ignore")
