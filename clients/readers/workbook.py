"""Excel workbooks, through openpyxl. Each sheet that has a header is a table."""

from __future__ import annotations

import datetime
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from wugd.clients.readers.errors import ReadError
from wugd.clients.readers.headings import Columns
from wugd.clients.readers.reader import Item, Source
from wugd.clients.readers.soundness import damage, excess
from wugd.clients.readers.stream import is_pipe, name_of
from wugd.clients.readers.table import Rows, find_header, wanted
from wugd.clients.readers.unimorph import UniMorph
from wugd.learner.word import Word

_SAMPLE = 200
_DATE = "#DATE!"

Row = tuple[int, list[str]]


def is_workbook(path: Path) -> bool:
    """Whether a file is a zip archive, as a workbook is."""
    try:
        if is_pipe(path):
            return False
        with path.open("rb") as file:
            return file.read(4) == b"PK\x03\x04"
    except OSError:
        return False


def sheets(path: Path) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each visible sheet's title and its rows that are not empty, as text."""
    import openpyxl

    def rows(values: Iterator[tuple[object, ...]]) -> Iterator[Row]:
        try:
            for number, row in enumerate(values, 1):
                cells = list(map(_text, row))
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    yield number, cells
        except Exception as error:
            raise ReadError(f"{name_of(path)} is a damaged workbook: {error}") from None

    with path.open("rb") as file:
        # openpyxl lets through whatever zipfile, zlib and the XML parser raise.
        try:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        except Exception:
            raise ReadError(f"{name_of(path)} is a zip archive or a document, not an xlsx workbook") from None
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # The stated size is often wrong.
                yield sheet.title, rows(sheet.iter_rows(values_only=True))


def read_workbook(source: Source) -> Iterator[Item]:
    chosen = source.options.columns
    passed, found = [], False
    for title, rows in sheets(source.path):
        sample = list(islice(rows, _SAMPLE))
        cells = [row for _, row in sample]
        header = find_header(cells, chosen, lenient=source.options.format == "table")
        lines = ["\t".join(row) for row in cells]
        if (header is None or header[1].cells) and UniMorph.recognises(lines[bool(header) :]):
            roles = {"lexeme": 0, "base": 0, "form": 1, "features": 2}
            header = -1, Columns(["lemma", "form", "features"], roles)
        if header is None:
            passed += [title] if sample else []
            continue
        sheet = replace(source, name=f"{source.name}[{title}]") if found or passed else source
        found, (place, columns) = True, header
        table = Rows(sheet, columns, cells[place + 1 :])
        for number, row in chain(sample[place + 1 :], rows):
            for item in table.words(number, row + [""] * (table.width - len(row))):
                word = item if isinstance(item, Word) else item.word
                if fault := damage(word) or excess(word):
                    sheet.skip(number, fault)
                else:
                    yield item
    if not found:
        raise ReadError(f"{source.name} has no sheet with a header that names {wanted(chosen)}")
    for title in passed:
        source.note(f"{source.name}: the sheet {title!r} has no header that is recognised, and was not read")


def _text(value: object) -> str:
    """A spreadsheet turns the word `true` into a truth value, and `may 1` into a date that is past saving."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return _DATE
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return unicodedata.normalize("NFC", str(value).strip())
