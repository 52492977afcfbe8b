"""Reduces the title of a column to its meanings and units, whatever the order, case or joining of its words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from emvrp._read.cells import units
from emvrp._read.cells.grid import as_text
from emvrp._read.sheets.vocabulary import FILLERS, UNITS, WORDS

_NO_UNIT_AT_THE_START = ("min", "m", "s", "t", "g", "l", "h")  # "Min weight" is not in minutes.
_MAX_COMPOUND_LENGTH = 40

_CAMEL_CASE_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ACCENTS_AND_INVISIBLES = re.compile("[\u0300-\u036f\ufeff\u200b]")
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|#(?!\s?\d)|[%€£$¥]")  # "Load #1" is the first load, and "Load #" its number.
# These say how to fill a column in, and not what it holds.
_HINTS = re.compile(
    r"(?i)\((s|optional|required|mandatory|y(es)? ?/ ?no?|true ?/ ?false|[01] ?/ ?[01]|24 ?h)\)|['’]s\b|"
    r"\b(hh?:mm(:ss)?|mm?:ss)\b"
)


def without_accents(text: str) -> str:
    return unicodedata.normalize("NFC", _ACCENTS_AND_INVISIBLES.sub("", unicodedata.normalize("NFKD", text))).replace(
        "ı", "i"
    )


def _meanings_by_word() -> dict[str, list[str]]:
    meanings: dict[str, list[str]] = {word: [] for word in FILLERS.split()}
    for meaning in sorted(WORDS):
        for word in without_accents(WORDS[meaning]).casefold().split():
            meanings.setdefault(word, []).append(meaning)
    return meanings


_MEANINGS = _meanings_by_word()
_UNITS = {word: unit for spellings in UNITS.values() for word, unit in spellings.items()}


class Header(NamedTuple):
    """The title of one column."""

    text: str
    words: tuple[str, ...]  # Those outside any brackets, without the unit.
    meanings: tuple[str, ...]  # In the order of their words.
    units: tuple[str, ...]
    terms: tuple[tuple[str, frozenset[str]], ...]  # Each word or unit that means something, with all that it may mean.
    senses: frozenset[str]  # All that any of the terms may mean.
    unknown: tuple[str, ...]  # The words that are not in the vocabulary.

    def has(self, *meanings: str) -> bool:
        """Whether the title has any of these meanings."""
        return any(meaning in self.meanings for meaning in meanings)

    def has_word(self, *words: str) -> bool:
        return any(word in self.words for word in words)

    def only(self, *meanings: str) -> bool:
        """Whether each word is known, and is a unit or may have one of these meanings."""
        allowed = {*meanings, *UNITS}
        return not self.unknown and all(senses & allowed for _, senses in self.terms)

    def unit(self, spellings: Mapping[str, str]) -> str:
        """Return the first unit of one kind, such as ``units.LOADS``, or "" if there is none."""
        return next((unit for unit in self.units if unit in spellings.values()), "")

    @property
    def mentions_time(self) -> bool:
        return self.has("time", "duration", "length") or bool(self.unit(units.TIMES))

    def is_called(self, name: str) -> bool:
        """Whether this is the title ``name``, apart from case, punctuation and unit."""
        return self.text == name.strip() or (bool(self.words) and self.words == parse_header(name).words)


def parse_header(cell: object) -> Header:
    return _parse(as_text(cell))


@lru_cache(4096)
def _parse(title: str) -> Header:
    text = _HINTS.sub(" ", without_accents(title[:200]))
    text = _CAMEL_CASE_BOUNDARY.sub(" ", text).casefold()
    unbracketed = _split_words(_BRACKETS.sub(" ", text))
    all_words = unbracketed + _split_words(" ".join(_BRACKETS.findall(text)))

    words, stated_units, terms, unknown = [], [], [], []
    for position, word in enumerate(all_words):
        starts_phrase = position == 0 and len(unbracketed) > 1
        is_unit = word in _UNITS and not (starts_phrase and word in _NO_UNIT_AT_THE_START)
        senses = set(_MEANINGS.get(word, ()))
        if is_unit:
            stated_units.append((position < len(unbracketed), _UNITS[word]))
            senses |= {kind for kind in UNITS if word in UNITS[kind]}
        if starts_phrase and "number" in senses:  # "No. of pallets" counts them, and "Pallet no." names one.
            senses.add("number_of")
        if senses:
            terms.append((word, frozenset(senses)))
        elif word not in _MEANINGS and not word.isdecimal():
            unknown.append(word)
        if position < len(unbracketed) and word != "in" and (not is_unit or word in _MEANINGS):  # "Hours" is both.
            words.append(word)
    return Header(
        text=title,
        words=tuple(words),
        meanings=tuple(meaning for word in all_words for meaning in _MEANINGS.get(word, ())),
        units=tuple(unit for _, unit in sorted(stated_units, key=lambda stated: stated[0])),  # Brackets come first.
        terms=tuple(terms),
        senses=frozenset().union(*(senses for _, senses in terms)),
        unknown=tuple(unknown),
    )


def _split_words(text: str) -> list[str]:
    tokens, words = _TOKEN.findall(text), []
    while tokens:
        token = tokens.pop(0)
        # "pick up" and "m 3" are one word each, but "vol l" is not the German "voll".
        if tokens and _stem(token + tokens[0]) and (tokens[0] not in ("s", "l") or not _stem(token)):
            token += tokens.pop(0)
        if stem := _stem(token):
            words.append(stem)
        else:
            words += _split_compound(token) or [token]
    return words


def _stem(word: str) -> str | None:
    """Return the word or its singular, whichever is known."""
    singular = word.removesuffix("s") if len(word) > 2 else word
    return next((form for form in (word, singular) if form in _MEANINGS or form in _UNITS), None)


def _split_compound(word: str) -> list[str] | None:
    """Split "deliveryweight" into known words of two or more letters, by dynamic programming over its prefixes."""
    if len(word) >= _MAX_COMPOUND_LENGTH:
        return None
    splits: dict[int, list[str]] = {0: []}
    for end in range(2, len(word) + 1):
        for start in range(end - 1):
            if start in splits and (part := _stem(word[start:end])):
                splits[end] = [*splits[start], part]
                break
    return splits.get(len(word))
