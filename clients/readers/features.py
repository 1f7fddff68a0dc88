"""Feature tables and lists of illicit sequences."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from wugd.clients.readers.decoding import DAMAGE
from wugd.clients.readers.delimited import likely_delimiters, split_cells, trimmed
from wugd.clients.readers.errors import ReadError, counted, quote
from wugd.clients.readers.stream import name_of, small_text
from wugd.learner.features import UNSPECIFIED, FeatureTable, Values
from wugd.learner.spelling import normalise

_PLUS, _MINUS = ("+", "+1", "true"), ("-", "−", "–", "false")
_BLANK = ("", "±", "+/-", "+-", "na", "n/a", "nan", ".", "?", "*", "_")
_NUMBER = re.compile(r"([-+−]?\d{1,4})(?:[.,]0+)?")
_CONTOUR = re.compile(r"[-+0](,[-+0])+")

Row = tuple[int, list[str]]


def read_features(path: str | os.PathLike[str], encoding: str | None = None) -> FeatureTable:
    """A table with a segment in each row and a feature in each column: TSV, CSV or the Java learner's `.fea`.

    Values are `+`, `-` and `0` (unspecified), or ordered integers with −1 for unspecified.
    """
    return feature_table(name_of(Path(path)), small_text(Path(path), "a feature table", encoding))


def read_illicit(path: str | os.PathLike[str], encoding: str | None = None) -> tuple[str, ...]:
    """The sequences that a language forbids, one on each line."""
    lines = small_text(Path(path), "a list of illicit sequences", encoding)
    return illicit_sequences(name_of(Path(path)), enumerate(lines, 1))


def illicit_sequences(name: str, lines: Iterable[tuple[int, str]]) -> tuple[str, ...]:
    found = []
    for number, line in lines:
        text = line.strip().rstrip(",;\t ")
        if len(text) > 1 and text[0] == text[-1] == '"':
            text = text[1:-1].strip()
        # `#` starts a comment only before a space and a word: `#ŋ` and `# ŋ` are word-initial.
        if not text or re.match(r"//|#+$|#+\s+\S{3}|(?i:illicit sequences:?$)", text):
            continue
        if re.search(r"[\t,;\[]", text) or DAMAGE.search(text):
            raise ReadError(f"{name}:{number}: expected one illicit sequence, found {quote(text)}")
        found.append(normalise(text))
    return tuple(dict.fromkeys(found))


def feature_table(name: str, lines: list[str]) -> FeatureTable:
    rows = _rows(name, lines)
    sizes = {number: len(cells) for number, cells in rows}
    rows = [(number, trimmed(cells)) for number, cells in rows]
    coded = rows[0][1][0].casefold() == "ascii"
    if coded:
        # The Java learner's table: a character code before the segment, and a row of short names.
        short = len(rows) > 1 and not any(rows[1][1][:2])
        rows = [(number, cells[1:]) for number, cells in rows[:1] + rows[1 + short :]]
    headings = rows[0][1]
    body = [(number, cells) for number, cells in rows[1:] if cells and cells != headings]
    if not body:
        raise ReadError(f"{name} is not a feature table: it has a header and no segments")
    if all(len(cells) == len(headings) + 1 for _, cells in body):
        headings = ["", *headings]
    places = [i for i in range(1, len(headings)) if _holds_values(body, i)]
    if not places:
        raise ReadError(f"{name} is not a feature table: no column holds values such as +, - or 1")
    names = tuple(headings[i] for i in places)
    if "" in names or len(set(names)) < len(names):
        raise ReadError(f"{name}:{rows[0][0]}: each feature needs a name of its own")
    if all(map(_is_value, names)):
        raise ReadError(f"{name}:{rows[0][0]}: expected a header with the names of the features")
    signed = any(cell in _MINUS or cell == "+" for _, cells in body for cell in cells[1:])
    table: dict[str, Values] = {}
    for number, cells in body:
        try:
            if len(cells) > len(headings) or sizes[number] - coded <= places[-1]:
                raise ValueError(f"{counted(len(cells), 'cell')} under {counted(len(headings), 'heading')}")
            segment = normalise(cells[0])
            if not segment or DAMAGE.search(segment):
                raise ValueError("the segment is missing or unreadable")
            values = tuple(_value(cells[i] if i < len(cells) else "", signed) for i in places)
            if table.setdefault(segment, values) != values:
                raise ValueError(f"{quote(segment)} is listed twice with different values")
        except ValueError as error:
            raise ReadError(f"{name}:{number}: {error}") from None
    if _is_transposed(names, table):
        columns = zip(*table.values(), strict=True)
        return FeatureTable(tuple(table), dict(zip(map(normalise, names), columns, strict=True)))
    return FeatureTable(names, table)


def _rows(name: str, lines: list[str]) -> list[Row]:
    """The header and the rows under it."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    delimiter = next(iter(likely_delimiters([x for _, x in filled if x[0] != "#"][:50])), None)
    rows = [(number, split_cells(x, delimiter) if delimiter else x.split()) for number, x in filled]
    rows = [(number, cells) for number, cells in rows if any(cells) and not _is_comment(trimmed(cells))]
    widths = [len(trimmed(cells)) for _, cells in rows]
    for place, width in enumerate(widths[:20]):
        if width >= max(2, sorted(widths)[len(widths) // 2] - 1):
            return rows[place:]
    raise ReadError(f"{name} is not a feature table: expected a header, then a segment and its values a row")


def _is_comment(cells: list[str]) -> bool:
    """`#` followed by values is the word boundary."""
    is_boundary = cells[0] == "#" and len(cells) > 1 and all(map(_is_value, cells[1:]))
    return cells[0].startswith(("#", "//")) and not is_boundary


def _holds_values(body: list[Row], place: int) -> bool:
    """False for a column of descriptions."""
    cells = [cells[place] for _, cells in body if place < len(cells) and cells[place]]
    return 2 * sum(map(_is_value, cells)) > len(cells)


def _is_transposed(names: tuple[str, ...], table: dict[str, Values]) -> bool:
    """Textbooks print the segments across the top."""
    across, down = (sum(map(len, labels)) / len(labels) for labels in (names, table))
    return across < 1.7 and down >= 3


def _is_value(cell: str) -> bool:
    cell = cell.casefold().lstrip("'")
    return cell in _PLUS + _MINUS + _BLANK or bool(_NUMBER.fullmatch(cell) or _CONTOUR.fullmatch(cell))


def _value(cell: str, signed: bool) -> int:
    text = cell.casefold().lstrip("'")
    if text in _PLUS or text in _MINUS:
        return int(text in _PLUS)
    if text in _BLANK or _CONTOUR.fullmatch(text):
        return UNSPECIFIED
    found = _NUMBER.fullmatch(text)
    if not found or (value := int(found[1].replace("−", "-"))) < UNSPECIFIED:
        raise ValueError(f"{quote(cell)} is not a feature value: use +, -, 0, or a whole number from -1 up")
    return UNSPECIFIED if signed and value == 0 else value
