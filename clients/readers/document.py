"""One file being read: chunks of bytes in, words out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator

from wugd.clients.readers.decoding import DAMAGE, MAX_LINE, Piece
from wugd.clients.readers.errors import ReadError
from wugd.clients.readers.formats import READERS, Head
from wugd.clients.readers.reader import Item, Reader, Record, Source
from wugd.clients.readers.stream import Gunzip, decoder_for
from wugd.learner.word import Word

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\xad]")


class Document:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.format: str | None = None
        self.reader: Reader | None = None
        self._gunzip = Gunzip(source.name)
        self._decoder = decoder_for(source.path, source.options.encoding)
        self._head = Head()
        self._waiting: list[str] = []
        self._number = 1
        self._continued = False
        self._damaged = False

    def feed(self, chunk: bytes) -> Iterator[Item]:
        for plain in self._gunzip.feed(chunk):
            yield from self._take(self._decoder.lines(plain))

    def pause(self) -> Iterator[Item]:
        """Nothing more has come for now: start on the lines in hand, if they show their format."""
        if self.reader is None and Reader.content(self._head.lines):
            try:
                self._start(self._head.format(self.source.options))
            except ReadError:
                return  # A table's header may be still to come.
            yield from self._take([])

    def end(self) -> Iterator[Item]:
        self._gunzip.end()
        yield from self._take(self._decoder.lines(b"", final=True))
        if self.reader is None:
            self._start(self._head.require_format(self.source.name, self.source.options))
            yield from self._take([])
        if self.reader is not None:
            yield from self._sound(self.reader.end())

    def _start(self, format: str | None) -> None:
        if format is not None:
            self.source.head = self._head.lines
            self.reader, self.format = READERS[format](self.source), format

    def _take(self, lines: list[str]) -> Iterator[Item]:
        text = "\n".join(lines)
        self._damaged = self._damaged or DAMAGE.search(text) is not None
        if not text.isascii() and (_INVISIBLE.search(text) or not unicodedata.is_normalized("NFC", text)):
            lines = [type(x)(unicodedata.normalize("NFC", _INVISIBLE.sub("", x))) for x in lines]
        if self._decoder.guessed and self.source.encoding is None:
            self.source.encoding = self._decoder.encoding
            self.source.note(f"{self.source.name} is not UTF-8: read as {self._decoder.encoding}")
        if self.reader is None:
            self._waiting += lines
            for line in lines:
                self._head.add(line)
                if self._head.full:
                    self._start(self._head.require_format(self.source.name, self.source.options))
                    break
            lines = []
        if self.reader is not None:
            lines, self._waiting = self._waiting + lines, []
            items = self._read(self.reader, lines)
            yield from self._sound(items) if self._damaged else items

    def _read(self, reader: Reader, lines: list[str]) -> Iterator[Item]:
        read, comments, skip = reader.line, reader.comments, self.source.skip
        for line in lines:
            number = self._number
            if type(line) is str and not self._continued:
                self._number = number + 1
                if line.lstrip().startswith(comments):
                    continue
            else:
                first, self._continued = not self._continued, type(line) is Piece
                self._number += not self._continued
                if not reader.takes_pieces:
                    if first:
                        skip(number, f"the line is longer than {MAX_LINE:,} characters")
                    continue
            try:
                yield from read(number, line)
            except ReadError:
                raise
            except ValueError as error:
                skip(number, str(error))

    def _sound(self, items: Iterable[Item]) -> Iterator[Item]:
        """Leave out the words that hold a control character or an undecodable byte."""
        for item in items:
            word = item.word if isinstance(item, Record) else item
            if self._damaged and isinstance(word, Word) and (found := DAMAGE.search(_all_text(word))):
                line = (word.origin or "").rpartition(":")[2]
                if found[0] == "\ufffd":
                    reason = f"bytes that are not {self._decoder.encoding}; --encoding names a code page"
                else:
                    reason = f"the control character U+{ord(found[0]):04X}"
                self.source.skip(int(line) if line.isdecimal() else self._number, f"the word has {reason}")
            else:
                yield item


def _all_text(word: Word) -> str:
    morphs = (part for morph, gloss in word.morphs or () for part in (*morph, gloss))
    return "".join((*word.form, word.lexeme, *word.features, *(word.base or ()), *morphs))
