"""Finds the stops that a plan names. The table of stops may have been sorted since the plan was saved."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from emvrp._errors import InputError
from emvrp._problem import Problem
from emvrp.io._grid import as_text, as_texts


def whole(value: Any, where: str) -> int:
    if not re.fullmatch(r"\d{1,15}(?:[.,]0*)?", as_text(value)):
        raise InputError(f"{where} is {as_text(value)[:40]!r}, which is not a whole number")
    return int(re.split(r"[.,]", as_text(value))[0])


def _unescaped(text: str) -> str:
    """Without the apostrophes that keep a CSV's text from being a formula."""
    return re.sub(r"(?:^|(?<=[;\t\r\n]))'+", "", text).strip()


def _folded(text: str) -> str:
    """A spreadsheet program turns the name 007 into 7."""
    text = " ".join(_unescaped(text).casefold().split())
    return text.lstrip("0") or "0" if text.isdecimal() else text


class Matcher:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._columns = problem, problem._source.columns
        self._index = cache(self._indexed)

    def _indexed(self, title: str | None, fold: Callable[[str], str]) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, text in enumerate(as_texts(self._problem.names or () if title is None else self._columns[title])):
            rows[fold(text)].append(row)
        return rows

    def _rows(self, text: str, titles: Iterable[str | None]) -> Iterator[list[int]]:
        for title in titles:
            for fold in (_unescaped, _folded):
                if text and (rows := self._index(title, fold).get(fold(text))):
                    yield rows

    def row(self, name: str, row: int | None, where: str, ids: Mapping[str, str] | None = None) -> int:
        """By its name. The user's `ids`, and then the row, settle a name that is repeated or missing."""
        problem, name = self._problem, name.strip()
        by_id = [rows for title, text in (ids or {}).items() for rows in self._rows(text, [title])]
        rows = next(self._rows(name, [None]), [])
        if row is not None and not rows and (problem.names is None or name == str(row)) and not by_id:
            return row
        if not rows and name:  # a plan may show another of the user's columns
            matches = list(self._rows(name, [*problem._source.ids, *self._columns]))
            rows = next((own for own in matches if row in own), matches[0] if matches else [])
        if not rows and (not name or problem.names is None):
            rows = by_id[0] if by_id else [] if row is None else [row]
        for narrowing in (*by_id, [] if row is None else [row]):
            rows = [own for own in rows if own in narrowing] or rows
        if len(rows) == 1:
            return rows[0]
        if not rows and re.fullmatch(r"depot( \d+)?", name.casefold()):
            return problem.depot
        if not rows and problem.names is None:
            return whole(name, where)
        ids_here = problem._source.ids
        advice = f": tell them apart with a column {ids_here[0] if ids_here else 'row'!r}" * bool(rows)
        raise InputError(f"{where} is {name!r}, and {len(rows) or 'no'} stops have that name{advice}")
