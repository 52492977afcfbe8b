"""Judges from a sample what the cells of a column look like."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

from emvrp._errors import InputError
from emvrp._read.cells import times, units
from emvrp._read.cells.grid import DASHES, ERROR, as_text, as_texts
from emvrp._read.cells.numbers import number_and_suffix, parse_angle, plain_text
from emvrp._read.cells.points import split_point
from emvrp._read.cells.times import Span
from emvrp._read.sheets.cell_words import CANCELLED, COLLECTION, DELIVERY, NO, OTHER_STATUS, OUT_OF_SERVICE, YES
from emvrp._read.sheets.headers import parse_header
from emvrp._read.sheets.profile_words import profile_called

# The consumption when empty and when full, and the payload, in one cell as for --fuel.
FUEL_FIGURES = re.compile(r"([\d.]+) ?[,;/ ] ?([\d.]+) ?[,;/ ] ?([\d.]+)")

_CODE = re.compile(r"[+(]?\d[\d ()/-]{3,}\d")  # Such as a postcode, a phone number or an order number.
_SHARE = re.compile(r"[\d.,]+\s?%|0?[.,]\d+")
_UNIX_TIME = re.compile(r"1[3-9]\d{8}(\d{3})?")

_SAMPLE_SIZE = 60
_ROWS_TO_SAMPLE = 20 * _SAMPLE_SIZE
_ROWS_TO_COMPARE = 2000
_BRIEF_HOURS = 2
_MIN_DISTINCT_IDS = 0.8  # As a share of the rows.
_FEW_WORDS = 12  # A category has at most so many values.
_FEW_ROWS = 4  # So few cells need not repeat to be a category.


class Values:
    """The look of a column. Unless a test says otherwise, it holds if at least half of the sample passes it.

    A `Rule` refers to each test ``are_...`` by the rest of its name.
    """

    def __init__(self, cells: Sequence[Any]) -> None:
        self._cells = cells

    @cached_property
    def sample(self) -> list[Any]:
        """Distinct cells that are filled, and are no errors."""
        cells = self._evenly_spaced(_ROWS_TO_SAMPLE)
        if not any(cells):
            cells = self._cells
        return list(itertools.islice(filter(_is_filled, dict.fromkeys(cells)), _SAMPLE_SIZE))

    @cached_property
    def distinct_share(self) -> float:
        """The number of distinct filled cells, as a share of the rows."""
        cells = self._evenly_spaced(_ROWS_TO_COMPARE)
        return len(set(filter(_is_filled, cells))) / max(1, len(cells))

    @property
    def tell_rows_apart(self) -> bool:
        return self.distinct_share > 0.5

    def mostly(self, test: Callable[[Any], object]) -> bool:
        return _is_at_least_half(sum(bool(test(cell)) for cell in self.sample), self.sample)

    def unit(self, spellings: Mapping[str, str]) -> str:
        """Return the commonest unit of one kind, if at least half of the cells state a unit of that kind."""
        counts = Counter(spellings[suffix] for suffix in self._suffixes if suffix in spellings)
        if not _is_at_least_half(counts.total(), self.sample):
            return ""
        return max(counts, key=counts.__getitem__)

    @cached_property
    def is_empty(self) -> bool:
        """Whether the column holds nothing, not even an error."""
        return not self.sample and not any(ERROR.match(as_text(cell)) for cell in set(self._cells))

    @property
    def are_empty(self) -> bool:
        """Whether no cell has a value. Unlike with ``is_empty``, there may be errors."""
        return not self.sample

    @property
    def are_in_use(self) -> bool:
        """Whether any cell holds more than a 0."""
        return any(as_text(cell) != "0" for cell in self.sample)

    @cached_property
    def are_constant(self) -> bool:
        """Whether every row has the same cell."""
        return len(set(self._cells)) == 1

    @property
    def are_distinct(self) -> bool:
        return self.distinct_share >= _MIN_DISTINCT_IDS

    @property
    def are_unique(self) -> bool:
        return self.distinct_share == 1

    @cached_property
    def are_serial(self) -> bool:
        """Whether the cells number the rows."""
        texts = as_texts(self._cells[:_SAMPLE_SIZE])
        return len(texts) > 1 and any(texts == [str(first + row) for row in range(len(texts))] for first in (0, 1))

    @cached_property
    def are_codes(self) -> bool:
        """Whether the cells are digits that name something. Unlike amounts, they are long and seldom round."""
        are_round = all(as_text(cell).endswith("0") for cell in self.sample)
        return self.are_serial or (self._mostly_match(_CODE) and not are_round and not self.are_ranges)

    @property
    def are_unix_times(self) -> bool:
        return self._mostly_match(_UNIX_TIME)

    @cached_property
    def are_few_words(self) -> bool:
        """Whether the cells are a few texts that repeat, as a category's do. Longer ones must fill nearly all rows."""
        if not 0 < len(self.sample) <= _FEW_WORDS:
            return False
        cells = self._evenly_spaced(_ROWS_TO_SAMPLE)
        filled = sum(map(_is_filled, cells))
        if any(len(as_text(cell).split()) > 3 for cell in self.sample):
            return filled >= len(cells) - 1 and 2 * len(self.sample) <= filled
        are_ids = self.mostly(lambda cell: as_text(cell)[-1].isdigit()) and filled == len(self._cells)
        return 4 * len(self.sample) <= 3 * filled or (filled <= _FEW_ROWS and not are_ids)

    @property
    def are_letters(self) -> bool:
        return all(len(as_text(cell)) == 1 for cell in self.sample)

    @property
    def are_abbreviations(self) -> bool:
        return all(text.isupper() and 2 <= len(text) <= 3 for text in as_texts(self.sample))

    @cached_property
    def are_statuses(self) -> bool:
        is_withdrawn = (CANCELLED.fullmatch(text) or OUT_OF_SERVICE.fullmatch(text) for text in as_texts(self.sample))
        return any(is_withdrawn) or self._mostly_match(OTHER_STATUS)

    @cached_property
    def are_job_types(self) -> bool:
        """Whether cells say "delivery" or "collection". A single letter could be any category, so it needs a D."""
        texts = {text.casefold() for text in as_texts(self.sample)} - {"depot"}
        jobs = {text for text in texts if DELIVERY.fullmatch(text) or COLLECTION.fullmatch(text)}
        has_only_jobs = jobs == texts and any(map(DELIVERY.fullmatch, jobs))
        return has_only_jobs or {"d", "p"} <= jobs or any(len(job) > 2 for job in jobs)

    @property
    def are_both_job_types(self) -> bool:
        """Whether the cells are the two types of job, and at most one other text."""
        texts = as_texts(self.sample)
        has_both = any(map(DELIVERY.fullmatch, texts)) and any(map(COLLECTION.fullmatch, texts))
        return has_both and len(texts) <= 3 and self.are_job_types

    @property
    def are_depots(self) -> bool:
        """Whether any cell is a word for a depot."""
        return any(word.has("depot") and word.only("depot") for word in map(parse_header, self.sample))

    @cached_property
    def are_numbers(self) -> bool:
        return _is_at_least_half(sum(suffix not in ("am", "pm", "uhr") for suffix in self._suffixes), self.sample)

    @property
    def are_small_numbers(self) -> bool:
        return self.are_numbers and all(len(as_text(cell)) < 3 for cell in self.sample)

    @property
    def are_percentages(self) -> bool:
        return self.mostly(lambda cell: number_and_suffix(as_text(cell).removesuffix("%")))

    @property
    def are_shares(self) -> bool:
        """Whether every cell has a % sign, or is a number below 1."""
        return self.are_percentages and all(_SHARE.fullmatch(as_text(cell)) for cell in self.sample)

    @property
    def are_profiles(self) -> bool:
        """Whether every cell is a word for a car, a bicycle or a lorry."""
        return bool(self.sample) and all(profile_called(as_text(cell)) for cell in self.sample)

    @property
    def are_weights(self) -> bool:
        """Whether the cells state a unit of weight. The next three tests are alike."""
        return bool(self.unit(units.LOADS))

    @property
    def are_volumes(self) -> bool:
        return bool(self.unit(units.VOLUMES))

    @property
    def are_money(self) -> bool:
        return bool(self.unit(units.MONEY))

    @property
    def are_minutes(self) -> bool:
        return self.unit(units.TIMES) in ("min", "s")

    @property
    def are_fuel_figures(self) -> bool:
        return self._mostly_match(FUEL_FIGURES)

    @cached_property
    def are_degrees(self) -> bool:
        return self.are_numbers or self.mostly(_is_angle)

    @cached_property
    def are_points(self) -> bool:
        return self.mostly(lambda cell: isinstance(cell, str) and split_point(cell))

    @cached_property
    def are_load_units(self) -> bool:
        return self.mostly(lambda cell: as_text(cell).lower() in units.LOADS)

    @cached_property
    def are_yes_no(self) -> bool:
        """Whether every cell says yes or no."""
        return bool(self.sample) and all(as_text(cell).casefold() in YES | NO for cell in self.sample)

    @property
    def are_flags(self) -> bool:
        """Whether every cell says yes or no, and any says yes."""
        return self.are_yes_no and any(as_text(cell).casefold() in YES for cell in self.sample)

    @property
    def are_typed_dates(self) -> bool:
        """Whether a spreadsheet program has stored the cells as dates."""
        return self.are_dates and not isinstance(self.sample[0], str)

    @cached_property
    def are_dates(self) -> bool:
        """Whether every cell is a day with no time."""
        return bool(self.sample) and all(map(times.is_date, self.sample))

    @cached_property
    def are_times(self) -> bool:
        """Whether the cells have times of day, alone or in windows."""
        return self._mostly_spans(lambda span: span.on_clock)

    @cached_property
    def are_windows(self) -> bool:
        """Whether the cells are like "08:00-10:00" or "before 9am", which are windows under any title."""
        return self._mostly_spans(lambda span: span.on_clock and not span.is_single)

    @cached_property
    def are_ranges(self) -> bool:
        """Whether the cells are windows, or ranges of plain numbers such as "8-10"."""
        return self._mostly_spans(lambda span: not span.is_single)

    @cached_property
    def are_timelike(self) -> bool:
        """Whether any cell has a time of day, or the cells are words such as "morning"."""
        return any(span and span.on_clock for span in self._spans) or self.mostly(times.is_part_of_day)

    @cached_property
    def are_durations(self) -> bool:
        return self.mostly(lambda cell: times.duration(cell) is not None)

    @cached_property
    def are_brief(self) -> bool:
        """Whether the cells are short durations such as 0:10, which seldom means ten past midnight."""
        return self.mostly(lambda cell: 0 < (times.duration(cell) or 0) < _BRIEF_HOURS)

    def _mostly_match(self, pattern: re.Pattern[str]) -> bool:
        return self.mostly(lambda cell: pattern.fullmatch(as_text(cell)))

    def _evenly_spaced(self, count: int) -> Sequence[Any]:
        return self._cells[:: 1 + len(self._cells) // count]

    @cached_property
    def _suffixes(self) -> list[str]:
        """The suffix of each cell that is a number, which may be empty."""
        return [number.suffix for number in map(number_and_suffix, self.sample) if number]

    @cached_property
    def _spans(self) -> list[Span | None]:
        """The window of each cell, or None if it is no time. Cells such as "any time" are left out."""
        if self.are_dates:
            return []
        spans: list[Span | None] = []
        for cell in self.sample:
            try:
                spans.append(times.parse_span(cell))
            except times.UnclearTime:
                spans.append(None)
        return [span for span in spans if span is None or span.times]

    def _mostly_spans(self, test: Callable[[Span], bool]) -> bool:
        return _is_at_least_half(sum(span is not None and test(span) for span in self._spans), self._spans)


def parse_yes_no(text: str, where: str) -> bool:
    if text.casefold() not in YES | NO:
        raise InputError(f"{where} is {text[:40]!r}, but it needs yes or no")
    return text.casefold() in YES


def _is_at_least_half(count: int, items: Sequence[Any]) -> bool:
    return 2 * count >= len(items) > 0


def _is_filled(cell: Any) -> bool:
    text = as_text(cell)
    return text not in ("", *DASHES) and not ERROR.match(text)


def _is_angle(cell: Any) -> bool:
    return any(parse_angle(plain_text(cell), hemispheres) for hemispheres in ("NS", "EW"))
