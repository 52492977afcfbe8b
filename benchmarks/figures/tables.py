"""A table of words, and its Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


class Table:
    """A header and rows in which no cell is blank.

    >>> table = Table(["Stops", "Gap"], [["100", "1.1%"]])
    >>> print(table.aligned())
    | Stops | Gap  |
    | ----- | ---- |
    | 100   | 1.1% |
    >>> Table(["Stops", "Gap"], [["100", ""]])
    Traceback (most recent call last):
    ValueError: the row ['100', ''] does not fill the columns ['Stops', 'Gap']
    """

    def __init__(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        self.header = list(header)
        self.rows = [list(row) for row in rows]
        for row in (self.header, *self.rows):
            if len(row) != len(self.header) or not all(row):
                raise ValueError(f"the row {row} does not fill the columns {self.header}")

    def compact(self) -> str:
        """Markdown for a page, in which a changed figure changes only its own line."""
        return "\n".join([_line(self.header), "|---" * len(self.header) + "|", *map(_line, self.rows)])

    def aligned(self) -> str:
        """Markdown that also reads well on a terminal."""
        widths = [max(map(len, cells)) for cells in zip(self.header, *self.rows, strict=True)]
        rule = ["-" * width for width in widths]
        return "\n".join(_line(map(str.ljust, cells, widths)) for cells in (self.header, rule, *self.rows))


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
